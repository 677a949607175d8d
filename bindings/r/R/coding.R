# The columns of a formula's terms, which span what model.matrix's do.
#
# Main effects go to the library as they are, so that a model file reads factors as the command does. Like those, an
# interaction has an indicator for every level, so that the penalty favours none. Where that would span more than
# glm's columns, as when the formula lacks a margin, the term has the factors' contrasts.

# How a factor enters a term. The first two are the codes of terms.object.
beside_margin <- 1 # the formula has the term without this factor, so the first of two levels needs no indicator
without_margin <- 2
by_contrasts <- 3

# Settles the design's coding from its variables' values, in the rows that the fit keeps.
with_coding <- function(design, values, family, settings) {
  logical <- vapply(values, function(x) is.logical(x) && !is.matrix(x), NA)
  discrete <- logical | vapply(values, is_categorical, NA) | names(values) %in% settings[["categorical"]]
  levels <- Map(levels_of, values[discrete], names(values)[discrete] %in% design$main, list(settings[["na"]]))
  contrasts <- function(name) contrasts_of(values[[name]], levels[[name]], drop = family != "cox")
  reduced <- Filter(function(name) {
    !is.null(attr(values[[name]], "contrasts")) && qr(cbind(1, contrasts(name)))$rank < length(levels[[name]])
  }, names(levels))

  main <- intersect(design$main, c(names(levels), unlist(lapply(design$interactions, names))))
  terms <- c(lapply(main, stats::setNames, object = beside_margin), design$interactions)
  factors <- names(levels)[lengths(levels) > 1]
  first <- Position(function(codes) any(names(codes) %in% factors), terms)
  if (!design$intercept && family != "cox" && !is.na(first)) { # model.matrix gives the first factor all its levels
    name <- intersect(names(terms[[first]]), factors)[1]
    terms[[first]][name] <- without_margin
    design$intercept <- first <= length(main) && length(levels[[name]]) == 2 # which stands in for the first of two
    if (design$intercept && isFALSE(settings[["intercept"]])) {
      refuse("intercept=FALSE would leave the first level of ", quoted(name), " no intercept of its own; - 1 is enough")
    }
  }

  terms <- Filter(function(codes) length(codes) > 1 || codes == by_contrasts, choose_contrasts(terms, factors, reduced))
  codes <- unlist(terms)
  design$main <- setdiff(design$main, names(unlist(terms[lengths(terms) == 1])))
  design$interactions <- terms
  design$logical <- intersect(names(codes), names(values)[logical])
  design$factors <- levels[setdiff(intersect(names(codes), names(levels)), design$logical)]
  design$contrasts <- sapply(unique(names(codes)[codes == by_contrasts]), contrasts, simplify = FALSE)
  design
}

# Recodes the terms whose indicators would span more than their contrasts do with the terms before them.
# A term is whole, and keeps its indicators, if each factor that would have contrasts has a full set, and the term
# without that factor lies in a whole one.
choose_contrasts <- function(terms, factors, reduced) {
  whole <- list()
  spanned <- function(margin) {
    covers <- function(term) all(margin %in% term) && all(term %in% c(margin, factors))
    length(margin) == 0 || !is.na(Position(covers, whole))
  }
  for (at in seq_along(terms)) {
    variables <- names(terms[[at]])
    contrasted <- intersect(variables[terms[[at]] == beside_margin], factors)
    if (!any(contrasted %in% reduced) && all(vapply(contrasted, function(x) spanned(setdiff(variables, x)), NA))) {
      whole[[length(whole) + 1]] <- variables
    } else {
      terms[[at]][contrasted] <- by_contrasts
    }
  }
  terms
}

# Returns a factor's contrasts, with a row for each of the levels and the ends of features' names as column names.
# glm drops unused levels first, and coxph does not.
contrasts_of <- function(x, levels, drop) {
  if (!is.logical(x)) {
    x <- as.factor(x)
    used <- as_utf8(levels(x)) %in% levels
    if (drop && !all(used)) x <- factor(x, levels(x)[used])
  }
  contrasts <- stats::contrasts(x)
  ends <- as_utf8(colnames(contrasts) %||% as.character(seq_len(ncol(contrasts))))
  colnames(contrasts) <- ifelse(is.logical(x) & ends == "TRUE", "", paste0(ifelse(ends %in% levels, "=", ""), ends))
  if (is.logical(x)) contrasts else contrasts[match(levels, as_utf8(levels(x))), , drop = FALSE]
}

# Returns the features of a design, as a list of vectors and matrices, from its variables' values.
expand_terms <- function(design, values) {
  products <- lapply(design$interactions, function(codes) {
    Reduce(multiply, Map(function(name, code) margin(design, name, values[[name]], code), names(codes), codes))
  })
  c(values[design$main], do.call(c, products))
}

# Returns a variable's columns within a term.
margin <- function(design, name, x, code) {
  named <- function(columns, ends) stats::setNames(columns, paste0(as_utf8(name), ends))
  levels <- design$factors[[name]]
  if (is.null(levels)) {
    if (is_categorical(x)) refuse(quoted(name), " has labels, but had numbers in the fit")
    columns <- lapply(columns_of(named(list(x), ""), "the data"), as.double)
    if (!name %in% design$logical) return(columns)
    columns <- named(list(1 - columns[[1]], columns[[1]]), c("=FALSE", ""))
  } else {
    places <- places_among(x, levels, name, design)
    columns <- named(lapply(seq_along(levels), function(place) as.double(places == place)), paste0("=", levels))
  }
  if (code == by_contrasts) {
    contrasts <- design$contrasts[[name]]
    return(named(unname(as.list(as.data.frame(do.call(cbind, columns) %*% contrasts))), colnames(contrasts)))
  }
  if (code == beside_margin && length(columns) == 2) columns[2] else columns
}

multiply <- function(left, right) {
  i <- rep(seq_along(left), length(right))
  j <- rep(seq_along(right), each = length(left))
  stats::setNames(Map(`*`, left[i], right[j]), paste(names(left)[i], names(right)[j], sep = ":"))
}
