# The right side of a formula. Its main effects go to the library as they are, so that factors are coded as the command
# codes them. model.matrix would code them otherwise, and cannot expand a dot of many thousand columns.

# Returns the parts of a formula: the expressions of its variables, by name; the names of the main effects; for each
# interaction its variables' codes, as in terms.object; the offsets; and whether there is an intercept.
# The dot stands for the columns in `spare` that are not in the response or an offset.
parse_formula <- function(formula, spare) {
  if (length(formula) != 3) refuse("the formula needs a response, as in y ~ .")
  outline <- terms_with_dot(formula, c(".", "..")) # two stand-ins, since one would not interact with itself in .^2
  variables <- as.list(attr(outline, "variables"))[-1]
  offsets <- variables[attr(outline, "offset")]
  spare <- setdiff(spare, unlist(lapply(c(formula[[2]], offsets), all.vars)))

  # The dot stays whole, but for the columns that the formula names too, unless it is in an interaction.
  effects <- effects_of(outline)
  interacts <- any(vapply(effects[lengths(effects) > 1], function(codes) "." %in% names(codes), NA))
  named <- if (interacts) spare else intersect(spare, all.vars(formula))
  whole <- terms_with_dot(formula, c(if (!interacts) ".", named))

  effects <- effects_of(whole)
  main <- as.character(lapply(effects[lengths(effects) == 1], names))
  if ("." %in% main) main <- union(setdiff(spare, setdiff(named, main)), setdiff(main, "."))
  interactions <- effects[lengths(effects) > 1]
  used <- union(main, unlist(lapply(interactions, names)))
  if (length(used) == 0) refuse("the formula has no features")
  if (name_of(formula[[2]]) %in% used) refuse("the response ", quoted(name_of(formula[[2]])), " is among the features")
  variables <- sapply(used, as.name, simplify = FALSE)
  written <- variables_of(whole)
  variables[intersect(used, names(written))] <- written[intersect(used, names(written))]
  lapply(Filter(is.call, variables), check_special)
  list(
    variables = variables, main = main, interactions = interactions,
    offsets = lapply(offsets, `[[`, 2), intercept = attr(whole, "intercept") == 1
  )
}

terms_with_dot <- function(formula, columns) {
  dot <- call("(", sum_of(lapply(columns, as.name)))
  formula[[3]] <- do.call(substitute, list(formula[[3]], list(. = dot)))
  stats::terms(formula, allowDotAsName = TRUE)
}

sum_of <- function(expressions) Reduce(function(a, b) call("+", a, b), expressions)

name_of <- function(expression) if (is.name(expression)) as.character(expression) else deparse1(expression)

variables_of <- function(terms) {
  variables <- as.list(attr(terms, "variables"))[-1]
  stats::setNames(variables, vapply(variables, name_of, ""))
}

# Returns for each term the codes of its variables.
effects_of <- function(terms) {
  codes <- attr(terms, "factors")
  names <- names(variables_of(terms))
  lapply(seq_along(attr(terms, "term.labels")), function(j) stats::setNames(codes[, j], names)[codes[, j] > 0])
}

# Terms that mean something to other packages, and that would pass here for features.
special_advice <- c(
  strata = "each dataset has its own baseline hazard, so give the strata as group",
  cluster = "give the clusters as keep_together",
  frailty = "give the clusters as keep_together",
  offset = "write it as offset(), and outside any interaction",
  "|" = "give the datasets as group, or clusters of rows as keep_together; write I(a | b) for a logical or"
)

check_special <- function(variable) {
  advice <- special_advice[sub(".*::", "", deparse1(variable[[1]]))]
  if (!is.na(advice)) refuse("the formula cannot have ", deparse1(variable), ": ", advice)
}

is_categorical <- function(x) is.factor(x) || is.character(x)

# Returns the levels of the categorical variables in interactions.
interaction_levels <- function(values, interactions) {
  values <- Filter(is_categorical, values[unique(unlist(lapply(interactions, names)))])
  lapply(values, function(x) sort(as.character(unique(x)), method = "radix"))
}

# Returns the features of a design, as a list of vectors and matrices, from its variables' values.
expand_terms <- function(design, values) {
  products <- lapply(design$interactions, function(codes) {
    Reduce(multiply, Map(function(name, code) margin(design, name, values[[name]], code), names(codes), codes))
  })
  c(values[design$main], do.call(c, products))
}

# Returns a variable's columns within an interaction. As in a main effect, every level has an indicator, except the
# first of two. That has one too if the code is 2, which says that the formula lacks the term without this variable.
margin <- function(design, name, x, code) {
  levels <- design$factors[[name]]
  if (is.null(levels)) {
    if (is_categorical(x)) refuse(quoted(name), " has labels, but had numbers in the fit")
    return(lapply(columns_of(stats::setNames(list(x), name), "the data"), as.double))
  }
  x <- as.character(x)
  new <- setdiff(x, c(levels, NA))
  if (length(new) > 0 && !name %in% design$main) { # or else the library reports them
    refuse(quoted(name), " has levels that the fit did not see: ", quoted(new))
  }
  if (length(levels) == 2 && code == 1) levels <- levels[2]
  stats::setNames(lapply(levels, function(level) as.double(x == level)), paste0(name, "=", levels))
}

multiply <- function(left, right) {
  i <- rep(seq_along(left), length(right))
  j <- rep(seq_along(right), each = length(left))
  stats::setNames(Map(`*`, left[i], right[j]), paste(names(left)[i], names(right)[j], sep = ":"))
}
