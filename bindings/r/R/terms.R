# The right side of a formula, as stats::terms reads it. That cannot expand a dot of many thousand columns, so the dot
# is kept whole where it can be.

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
  lapply(Filter(is.call, variables), check_special, environment(formula) %||% baseenv())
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
  "frailty(\\..*)?" = "there are no random effects; give the clusters as group or keep_together",
  ridge = "a term has no penalty of its own; use the settings ridge and penalty_factors",
  "pspline|s|te|ti|t2|lo" = "there are no penalized smooths; use splines::ns() or poly()",
  tt = "effects cannot vary with time",
  Error = "give the clusters as keep_together",
  offset = "write it as offset(), and outside any interaction",
  "\\|\\|?" = "give the datasets as group, or clusters of rows as keep_together; write I(a | b) for a logical or"
)

# A function of the user's own may have such a name.
check_special <- function(variable, scope) {
  name <- deparse1(variable[[1]])
  own <- get0(name, scope, mode = "function")
  if (!is.null(own) && !is.primitive(own) && !isNamespace(environment(own))) return()
  special <- vapply(sprintf("^(.*::)?(%s)$", names(special_advice)), grepl, NA, name)
  if (any(special)) refuse("the formula cannot have ", deparse1(variable), ": ", special_advice[special])
}
