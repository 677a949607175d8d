predict.kindred <- function(object, newx, type = c("link", "response", "class", "survival"), newoffset = NULL,
                            times = NULL, missing = NULL, newdata, na = NULL, ...) {
  chkDots(...)
  if (base::missing(newx) == base::missing(newdata)) {
    refuse("give the rows to predict as newx or as newdata; a fit does not keep its own")
  }
  type <- if (base::missing(type) && !is.null(times)) "survival" else match.arg(type)
  check_type(type, object$family, times)
  rows <- restore_row(object, if (base::missing(newx)) newdata else newx)
  if (is.null(rows)) refuse("the rows to predict are NULL")
  if (NROW(rows) == 0) return(shape_prediction(object, list(values = numeric()), type, times, NULL))

  object$design <- with_reading(object$design, missing %||% object$input$missing, na)
  table <- table_of_rows(object, rows)
  if (!is.null(newoffset)) table$offset <- as_column(newoffset, "newoffset")
  result <- run("predict", list(
    file = object$file, table = table, link = type == "link", times = if (!is.null(times)) as_column(times, "times"),
    missing = missing, na = library_na(object$design), terms = list(offset = "newoffset")
  ))
  shape_prediction(object, result, type, times, rownames(rows))
}

# The default methods would return NULL, from which mean(residuals(fit)^2) makes NaN without a word.
fitted.kindred <- function(object, ...) refuse("a fit does not keep its rows; use predict(fit, newx)")
residuals.kindred <- fitted.kindred

check_type <- function(type, family, times) {
  if (type == "class" && !has_classes(family)) refuse("type=\"class\" is not for a ", family, " model")
  if (type == "survival" && family != "cox") refuse("survival and times are not for a ", family, " model")
  if ((type == "survival") != (length(times) > 0)) refuse("type=\"survival\" and times go together")
}

# Gives back the dimension that x[1, ] or x[1, , ] drops.
restore_row <- function(fit, x) {
  shape <- shape_of(fit)
  if (is.matrix(x) && isTRUE(fit$design$arrays)) {
    if (all(dim(x) == shape)) return(array(x, c(1, shape)))
    refuse("the fit had arrays, so new rows must be an array of n x ", shape[1], " x ", shape[2])
  }
  if (is.numeric(x) && is.null(dim(x)) && length(fit$columns) > 1) t(x) else x
}

table_of_rows <- function(fit, x, label = "newx") {
  if (has_formula(fit$design)) return(table_of_frame(fit$design, x, fit$family, "newdata"))
  by_place <- fit$input$named == 0 && !all(fit$columns %in% colnames(x))
  if (is.data.frame(x)) {
    x <- replace_unused(as.data.frame(x), fit$design)
    if (by_place) x <- numbers_of(x, label) else x <- x[vapply(x, is_column, NA) | names(x) %in% fit$columns]
  }
  table <- c(list(name = label), features_of(x, label))
  if (by_place) table$features <- NULL
  table
}

numbers_of <- function(frame, label) {
  others <- names(Filter(function(x) !is.numeric(x) && !is.logical(x), frame))
  if (length(others) > 0) {
    refuse("the fit's features had no names, so ", label, " must have just those, but it has ", quoted(others))
  }
  as.matrix(frame)
}

shape_prediction <- function(fit, result, type, times, row_names) {
  columns <- function(names) {
    matrix(as.double(unlist(result[["columns"]])), ncol = length(names), dimnames = list(row_names, names))
  }
  if (type == "survival") return(columns(as.character(times)))
  values <- result$values
  if (fit$family == "multinomial") {
    labels <- vapply(fit$model$classes, `[[`, "", "label")
    if (type != "class") return(columns(labels)[, names(classes_of(fit)), drop = FALSE])
  } else if (type == "class") {
    labels <- fit$input[["classes"]] %||% c("0", "1")
    values <- values > 0.5
  }
  if (type == "class") values <- factor(labels[values + 1], union(fit$design$levels, labels))
  stats::setNames(values, row_names)
}
