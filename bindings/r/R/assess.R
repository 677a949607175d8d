# Judging fits on held-out rows: scores, the report, and the comparison of methods.

kindred_score <- function(fit, test, missing = NULL, na = NULL) {
  score <- run("score", test_request(fit, test, missing, na))
  agreement <- switch(fit$family, cox = c(concordance = score$agreement), multinomial = c(accuracy = score$agreement))
  c(rows = score$rows, loss = score$loss$mean, std_err = score$loss$std_err, agreement)
}

kindred_report <- function(fit, file, test = NULL, missing = NULL, na = NULL) {
  html <- run("report", test_request(fit, test, missing, na))$html
  run("save", list(file = charToRaw(html), path = path.expand(file)))
  invisible(file)
}

test_request <- function(fit, test, missing, na) {
  check_fit(fit)
  fit$design <- with_reading(fit$design, missing %||% fit$input$missing, na)
  list(
    file = fit$file, missing = missing, na = library_na(fit$design), names = fit$input[role_arguments()],
    table = if (!is.null(test)) with_event_codes(table_of_test(fit, test), fit$input[["event_codes"]])
  )
}

table_of_test <- function(fit, test) {
  if (has_formula(fit$design)) return(table_of_frame(fit$design, test, fit$family, "test", test = TRUE))
  if (is.data.frame(test)) return(table_of_rows(fit, test, "test")) # the model file names the response's column
  check_dataset(test, "test")
  c(table_of_rows(fit, restore_row(fit, test[["x"]]), "test"), roles_of(test, fit$family, "test"))
}

kindred_compare <- function(...) UseMethod("kindred_compare", leading_argument(...))

kindred_compare.default <- function(target, source = NULL, family = NULL, ..., methods = NULL, test = NULL) {
  settings <- settings_of(...)
  study <- study_of_lists(target, source, family, settings)
  if (!is.null(test)) {
    check_dataset(test, "test")
    test <- c(list(name = "test"), table_of_list(test, study$spec$family, "test"))
  }
  compare_study(study, settings, methods, test)
}

kindred_compare.formula <- function(formula, data = NULL, group = NULL, target = NULL, family = NULL, weights = NULL,
                                    offset = NULL, keep_together = NULL, time_order = NULL, ...,
                                    methods = NULL, test = NULL) {
  settings <- settings_of(...)
  study <- study_of_formula(formula, data, target, family, settings, environment(), parent.frame())
  if (!is.null(test)) test <- table_of_frame(study$design, test, study$spec$family, "test", test = TRUE)
  compare_study(study, settings, methods, with_event_codes(test, study$design$event_codes))
}

compare_study <- function(study, settings, methods, test) {
  methods <- c(methods, settings[["method"]])
  settings$method <- NULL
  result <- run_study("compare", study, settings, methods = methods, table = test)
  comparison <- result$comparison
  comparison$methods <- as_frame(comparison$methods, c("label", "method", "loss", "std_err", "difference"))
  comparison$selections <- as_frame(comparison$selections, c("label", "source", "times_selected"))
  structure(c(comparison, text = result$text), class = "kindred_comparison")
}

print.kindred_comparison <- function(x, ...) {
  cat(x$text)
  invisible(x)
}
