# Calls to the Go library. bindings/c/kindred.h describes its operations, requests and results.

package <- new.env()

.onLoad <- function(libname, pkgname) {
  package$library <- normalizePath(file.path(libname, pkgname, "go", "libkindred.so"))
}

# What the library's messages call the command's flags, where that is not the flag's name.
flag_terms <- list(
  no_intercept = "intercept=FALSE", no_standardize = "standardize=FALSE", link = 'type="link"',
  event = "a Surv response", validate_all_rows = "validate", encoding = "Encoding() or iconv()"
)

# Runs an operation, and raises its warnings and any error.
run <- function(operation, request = list(), progress = FALSE) {
  request$terms <- c(flag_terms, request$terms)
  bar <- if (progress) progress_bar()
  result <- tryCatch(.Call(c_run_job, package$library, operation, request, bar$show), finally = if (progress) bar$end())
  for (text in result[["warnings"]]) caution(text)
  if (!is.null(result[["error"]])) refuse(result[["error"]])
  result
}

# The bar appears only once the work has lasted a second.
progress_bar <- function() {
  due <- Sys.time() + 1
  bar <- NULL
  show <- function(fraction) {
    if (is.null(bar) && Sys.time() > due) bar <<- utils::txtProgressBar(style = 3, file = stderr())
    if (!is.null(bar)) utils::setTxtProgressBar(bar, fraction)
  }
  list(show = show, end = function() if (!is.null(bar)) close(bar))
}

refuse <- function(...) stop(errorCondition(paste0(...), class = "kindred_error"))

caution <- function(...) warning(warningCondition(paste0(...), class = "kindred_warning"))

quoted <- function(names) toString(encodeString(names, quote = '"'), width = 200)

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

# Turns a result's list of records into a data frame, with NA where a record lacks a member.
as_frame <- function(records, first = character()) {
  present <- unique(unlist(lapply(records, names)))
  members <- union(if (length(records) > 0) intersect(first, present) else first, present)
  column <- function(member) unlist(lapply(records, function(record) record[[member]] %||% NA)) %||% logical()
  list2DF(sapply(members, column, simplify = FALSE))
}

# JSON has the largest double in place of infinity.
restore_infinity <- function(result) {
  restore <- function(x) ifelse(abs(x) == .Machine$double.xmax, x * Inf, x)
  rapply(result, restore, classes = "numeric", how = "replace")
}

kindred_version <- function() run("version")[c("version", "backend", "kernels")]

# Tells, once, if the package was built without OpenBLAS.
announce_backend <- function() {
  if (isTRUE(package$announced)) return()
  package$announced <- TRUE
  for (notice in run("version")[["notice"]]) message(notice)
}
