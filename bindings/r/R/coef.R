coef.kindred <- function(object, matrix = FALSE, ...) {
  chkDots(...)
  shape <- shape_of(object)
  if (matrix && is.null(shape)) refuse("matrix=TRUE is for a low-rank fit, whose features are a matrix")
  features <- feature_names(object)
  one <- function(part) {
    if (matrix) return(matrix(part$coef, shape[1], shape[2], byrow = TRUE))
    c(if (object$family != "cox") c("(Intercept)" = part$intercept), stats::setNames(part$coef, features))
  }
  if (object$family == "multinomial") sapply(classes_of(object), one, simplify = "array") else one(object$model)
}

# The entries of a matrix that have no names are called by their places, since they go row by row, unlike R's.
feature_names <- function(fit) {
  shape <- shape_of(fit)
  if (is.null(shape) || fit$input$named == 1) return(fit$model$features)
  sprintf("x[%d,%d]", rep(seq_len(shape[1]), each = shape[2]), seq_len(shape[2]))
}

confint.kindred <- function(object, parm, level = NULL, ...) {
  chkDots(...)
  intervals <- object$model[["intervals"]]
  level <- level %||% intervals$level %||% 0.95
  if (!is.numeric(level) || !isTRUE(level > 0 & level < 1)) refuse("level must be between 0 and 1")
  if (!isTRUE(intervals$level == level)) intervals <- refit_intervals(object, level, parent.frame())

  tails <- paste(format(100 * c(1 - level, 1 + level) / 2, trim = TRUE, scientific = FALSE, digits = 3), "%")
  bounds <- matrix(c(intervals$lower, intervals$upper), ncol = 2, dimnames = list(object$model$features, tails))
  if (missing(parm)) return(bounds)
  if (is.numeric(parm)) parm <- names(coef(object))[parm]
  unknown <- setdiff(parm, c(rownames(bounds), "(Intercept)"))
  if (length(unknown) > 0) refuse("parm: the model has no feature ", quoted(unknown))
  bounds <- bounds[match(parm, rownames(bounds)), , drop = FALSE]
  rownames(bounds) <- parm
  bounds
}

# Intervals need the rows, which a fit does not keep. So this repeats its call, as update does, and checks that the
# model is the same.
refit_intervals <- function(fit, level, caller) {
  if (fit$family == "multinomial" || !is.null(shape_of(fit))) {
    refuse("there are no confidence intervals for a multinomial or a low-rank model")
  }
  give_up <- function(cause) {
    refuse("the fit has no intervals at this level, and ", cause, "; fit with intervals=", level)
  }
  call <- fit$call %||% give_up("was read from a file")
  call$intervals <- level
  again <- tryCatch(
    suppressWarnings(eval(call, caller), classes = "kindred_warning"),
    error = function(e) give_up(paste0("could not be repeated (", conditionMessage(e), ")"))
  )
  estimates <- function(fit) list(coef(fit), lapply(fit$model$datasets, `[`, c("rows", "coef")))
  if (!isTRUE(all.equal(estimates(fit), estimates(again), tolerance = 1e-6))) give_up("its data have changed")
  again$model$intervals
}
