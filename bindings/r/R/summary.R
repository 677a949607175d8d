print.kindred <- function(x, ...) {
  model <- x$model
  target <- model$datasets[[1]]
  parts <- model[["classes"]] %||% list(model)
  coefficients <- unlist(lapply(parts, `[[`, "coef"))
  size <- if (is.null(shape_of(x))) {
    sprintf("%d of %d are not zero", sum(coefficients != 0), length(coefficients))
  } else {
    ranks <- vapply(parts, function(part) length(part$factors$singular_values), 0)
    sprintf("%s, of rank %s", paste(shape_of(x), collapse = " x "), toString(ranks))
  }
  selected <- encodeString(x$sources$name[x$sources$selected])
  sources <- sprintf("%d of %d selected", length(selected), nrow(x$sources))
  if (length(selected) > 0) sources <- paste0(sources, ": ", toString(selected, width = 200))
  lines <- c(
    "Target" = sprintf("%s, with %d rows", encodeString(target$name), target$rows),
    "Positive class" = encodeString(x$input[["classes"]][2] %||% character()),
    "Sources" = if (nrow(x$sources) > 0) sources,
    "Coefficients" = size
  )
  cat("A kindred fit: ", x$family, ", by the method ", model$method, "\n", sep = "")
  cat(paste0(format(paste0(names(lines), ":")), " ", lines, "\n"), sep = "")
  invisible(x)
}

summary.kindred <- function(object, ...) {
  result <- run("summary", list(file = object$file))
  summary <- restore_infinity(result$summary)
  summary$sources <- object$sources
  summary$coefficients <- as_frame(summary$coefficients, c(
    if (object$family == "multinomial") "class", "feature", "coefficient"
  ))
  tables <- intersect(c("classes", "differences"), names(summary))
  summary[tables] <- lapply(summary[tables], as_frame)
  summary$converged <- object$model$converged == 1
  structure(c(summary, text = result$text), class = "summary.kindred")
}

print.summary.kindred <- function(x, ...) {
  cat(x$text)
  invisible(x)
}
