# Fitting, and the fitted object.

kindred <- function(...) UseMethod("kindred", leading_argument(...))

# Returns the argument named formula, or else the first without a name. Others may name columns, and are not evaluated.
leading_argument <- function(...) {
  at <- stats::na.omit(match(c("formula", ""), ...names() %||% character(...length())))
  if (length(at) > 0) ...elt(at[1])
}

kindred.default <- function(target, source = NULL, family = NULL, ...) {
  if (missing(target)) refuse("give target = list(x = , y = ), or a formula and a data frame")
  settings <- settings_of(...)
  fit_study(study_of_lists(target, source, family, settings), settings, match.call())
}

kindred.formula <- function(formula, data = NULL, group = NULL, target = NULL, family = NULL, weights = NULL,
                            offset = NULL, keep_together = NULL, time_order = NULL, ...) {
  settings <- settings_of(...)
  study <- study_of_formula(formula, data, target, family, settings, environment(), parent.frame())
  fit_study(study, settings, match.call())
}

fit_study <- function(study, settings, call) {
  result <- run_study("fit", study, settings)
  call[[1]] <- quote(kindred::kindred)
  new_fit(result, result$file, study$design, call)
}

# A fit is plain data: the library keeps nothing, and each call hands it the bytes of the model file.
new_fit <- function(description, file, design = NULL, call = NULL) {
  model <- description$model
  sources <- as_frame(lapply(model$datasets[-1], source_record), c("name", "rows", "distance", "selected"))
  structure(class = "kindred", list(
    family = model$family, lambda = model[["lambda"]], lambda_q = model$lambda_q, tau = model$tau, sources = sources,
    model = model, input = description$input, columns = description$columns, file = file, design = design, call = call
  ))
}

source_record <- function(source) {
  gain <- source[["contribution"]]
  c(
    source[c("name", "rows", "distance")], selected = source$selected == 1,
    contribution = gain$mean, contribution_std_err = gain$std_err,
    left_out = if (source$left_out != "") source$left_out, weight = source[["weight"]]
  )
}

check_fit <- function(fit) {
  if (!inherits(fit, "kindred")) refuse("fit must come from kindred() or read_kindred(), but is ", kind_of(fit))
}

# Returns the rows and columns of the matrix that a low-rank model's features form, or else NULL.
shape_of <- function(fit) {
  shape <- fit$model$shape
  if (shape$rows > 0) c(shape$rows, shape$cols)
}

# Returns a multinomial model's classes, by label and in the order of the response's levels.
classes_of <- function(fit) {
  classes <- fit$model[["classes"]]
  names(classes) <- vapply(classes, `[[`, "", "label")
  classes[order(match(names(classes), fit$design$levels))]
}

write_kindred <- function(fit, file) {
  check_fit(fit)
  run("save", list(file = fit$file, path = path.expand(file)))
  invisible(file)
}

read_kindred <- function(file) {
  if (!isTRUE(utils::file_test("-f", file))) refuse("there is no file ", quoted(file))
  bytes <- readBin(file, "raw", file.size(file))
  new_fit(run("describe", list(file = bytes)), bytes)
}
