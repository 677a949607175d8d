# Datasets that are given as a formula and a data frame.

# Returns a study, as study_of_lists does. The frame is that of a method with the role_arguments, and caller called it.
study_of_formula <- function(formula, data, target, family, settings, frame, caller) {
  data <- blank_out(as_data(data, "data"), settings[["na"]])
  arguments <- sapply(role_arguments(), role_argument, data, frame, caller, simplify = FALSE)
  arguments <- Filter(function(argument) !is.null(argument$value), arguments)
  roles <- lapply(arguments, `[[`, "expression")
  design <- parse_formula(formula, setdiff(names(data), c("", unlist(lapply(roles, all.vars)))))
  scope <- scope_of(data, environment(formula))

  values <- lapply(arguments, `[[`, "value")
  response <- with_named_event(formula[[2]], scope, settings[["positive"]])
  values$y <- eval(response, scope)
  rows <- if (is.null(data)) NROW(values$y) else nrow(data)
  Map(check_rows, values, c(names(arguments), name_of(formula[[2]])), rows)
  values$offset <- Reduce(`+`, c(evaluate(design$offsets, scope, rows), values[names(values) == "offset"]))
  roles$offset <- sum_of(c(design$offsets, roles[["offset"]]))
  roles$y <- formula[[2]]

  variables <- evaluate(design$variables, scope, rows)
  design$variables <- Map(remember_fit, design$variables, variables)
  design$roles <- replace(roles, "y", list(response))
  design$levels <- levels(values$y)
  design <- with_scope(design, scope, rows)

  family <- family_name(family, values$y)
  kept <- kept_rows(variables, values, settings[["missing"]])
  design <- with_coding(with_reading(design, settings[["missing"]], settings[["na"]]), kept, family, settings)
  design$declared <- declared_levels(list(kept))
  design$computed <- length(design$interactions) > 0 ||
    any(vapply(c(design$variables, roles[names(roles) != "y" | !is_survival(values$y)]), is.call, NA))
  design$event_codes <- event_codes_of(response, scope, values$y)
  list(
    tables = list(with_event_codes(table_of_values(design, variables, values, family, "data"), design$event_codes)),
    spec = list(
      family = family, target = as_label(target), reference = references_of(design),
      positive = design$event_codes[2] %||% positive_of(list(values$y), family)
    ),
    options = list(no_intercept = if (!design$intercept && family != "cox") TRUE),
    names = role_names(roles), design = design
  )
}

# Returns the variables' values in the rows that are not dropped as missing.
kept_rows <- function(variables, roles, missing) {
  if (!identical(missing, "drop")) return(variables)
  gaps <- lapply(Filter(anyNA, c(variables, roles)), function(x) rowSums(as.matrix(is.na(x))) > 0)
  if (length(gaps) == 0) return(variables)
  kept <- !Reduce(`|`, gaps)
  lapply(variables, function(x) if (is.null(dim(x))) x[kept] else x)
}

as_data <- function(data, label) {
  if (is.matrix(data) || is.list(data) && !is.data.frame(data)) data <- list2frame(data)
  if (!is.null(data) && !is.data.frame(data)) refuse(label, " must be a data frame, but is ", kind_of(data))
  twice <- unique(names(data)[duplicated(names(data))])
  if (length(twice) > 0) refuse(label, " has more than one column named ", quoted(twice))
  data
}

list2frame <- function(x) {
  if (is.matrix(x)) return(as.data.frame(x))
  structure(x, class = "data.frame", row.names = .set_row_names(max(0, vapply(x, NROW, 0))))
}

scope_of <- function(data, parent) {
  list2env(as.list(data)[nzchar(names(data))], parent = parent %||% baseenv(), hash = TRUE)
}

# Returns the value of an argument that is a column's name, an expression in the columns, or a vector; and an
# expression that finds it in new rows.
role_argument <- function(role, data, frame, caller) {
  expression <- do.call(substitute, list(as.name(role), frame))
  in_data <- any(all.vars(expression) %in% names(data))
  value <- if (in_data) eval(expression, data, caller) else frame[[role]]
  if (is.character(value) && length(value) == 1) {
    if (!value %in% names(data)) refuse(role, ": data has no column ", quoted(value))
    return(list(expression = as.name(value), value = data[[value]]))
  }
  same <- if (!is.null(value) && !(in_data && is.name(expression))) Position(function(x) identical(x, value), data)
  if (isTRUE(same > 0)) return(list(expression = as.name(names(data)[same]), value = value)) # as with data$site
  list(expression = if (in_data) expression else as.name(paste0("(", role, ")")), value = value)
}

evaluate <- function(expressions, scope, rows) {
  lapply(expressions, function(expression) {
    value <- eval(expression, scope)
    if (is.function(value)) refuse("the data have no column ", quoted(name_of(expression)))
    if (is_sparse(value)) refuse("a formula cannot have a sparse matrix; give it as in list(x = , y = )")
    if (inherits(value, "coxph.penalty")) refuse("the formula cannot have ", name_of(expression), ", a penalized term")
    check_rows(value, name_of(expression), rows)
    if (is.factor(value) && anyNA(levels(value))) levels(value)[is.na(levels(value))] <- "(NA)" # as from addNA
    if (isS4(value)) as.matrix(value) else value
  })
}

check_rows <- function(value, name, rows) {
  if (NROW(value) != rows) refuse(quoted(name), " has ", NROW(value), " values for ", rows, " rows")
}

# Fixes what poly, scale, ns and their like have learnt from the fit's rows.
remember_fit <- function(expression, value) {
  if (is.call(expression)) stats::makepredictcall(value, expression) else expression
}

# Adds to a design the names that stand for constants, such as k in I(x > k). New rows must have all others as columns,
# or the fit's own rows might be found in their place. The constants and the user's functions are copied to an
# environment of their own, since saveRDS would write the formula's with any data in it, or if it is global not at all.
with_scope <- function(design, scope, rows) {
  calls <- Filter(is.call, c(design$variables, design$roles))
  outside <- setdiff(as.character(unlist(lapply(calls, free_names))), names(scope))
  constants <- mget(outside[vapply(outside, exists, NA, scope)], scope, inherits = TRUE)
  constants <- Filter(function(x) NROW(x) != rows, constants)
  top <- topenv(scope, NULL)
  packages <- if (identical(top, globalenv())) parent.env(top) else top
  find <- function(name, where) get0(name, where, mode = "function")
  own <- unique(unlist(lapply(calls, all.names)))
  own <- Filter(function(name) !identical(find(name, scope), find(name, packages)), own)
  design$constants <- names(constants)
  design$environment <- list2env(c(sapply(own, find, scope, simplify = FALSE), constants), parent = top)
  design
}

# As all.vars, but without the b of a$b, and the arguments of functions.
free_names <- function(expression) {
  if (!is.call(expression)) return(all.vars(expression))
  parts <- as.list(expression)[-1]
  switch(deparse1(expression[[1]]),
    "$" = , "@" = free_names(parts[[1]]),
    "::" = NULL,
    "function" = setdiff(free_names(parts[[2]]), names(parts[[1]])),
    unlist(lapply(parts, free_names))
  )
}

# What the model file calls the roles' columns, so that the command finds them.
role_names <- function(roles) {
  y <- roles[["y"]]
  roles$y <- NULL
  roles$response <- y
  lapply(utils::modifyList(roles, survival_parts(y)), name_of)
}

table_of_values <- function(design, variables, roles, family, label) {
  y <- roles[["y"]]
  if (family == "binomial" && is.numeric(y) && NCOL(y) == 2 && !is_survival(y)) roles <- counts_as_shares(roles)
  c(
    list(name = label, columns = columns_of(expand_terms(design, variables), label)),
    if (is.null(y)) list(offset = as_column(roles[["offset"]], "the offset")) else roles_of(roles, family, label)
  )
}

# Returns the table of new rows. Those for a test have a response, and any other roles whose columns they have.
table_of_frame <- function(design, data, family, label, test = FALSE) {
  data <- blank_out(as_data(data, label), design$na)
  lacks <- function(expressions) setdiff(unlist(lapply(expressions, free_names)), c(names(data), design$constants))
  lacking <- lacks(c(design$variables, if (test) design$roles[["y"]]))
  if (length(lacking) > 0) refuse(label, " lacks ", quoted(lacking), ", which the formula needs")

  roles <- if (test) design$roles else design$roles[names(design$roles) == "offset"]
  roles <- Filter(function(role) length(lacks(list(role))) == 0, roles)
  scope <- scope_of(as.list(data)[!names(data) %in% design$constants], design$environment)
  variables <- replace_unused(evaluate(design$variables, scope, nrow(data)), design)
  table_of_values(design, variables, evaluate(roles, scope, nrow(data)), family, label)
}

has_formula <- function(design) !is.null(design$variables)
