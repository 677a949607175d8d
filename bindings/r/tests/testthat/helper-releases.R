# What a release promises. To record one, install it, load it and this folder's helpers, and call record_release.

# Returns a fit of each family and norm. Their formulas have each kind of term.
release_fits <- function() {
  fit <- function(formula, ...) kindred(formula, sites, group = "site", target = "Oslo", folds = 2, ...)
  responses <- alist(
    gaussian = y, binomial = sick, poisson = count, cox = survival::Surv(days, dead), multinomial = kind
  )
  each <- function(right, ...) {
    formulas <- lapply(responses, function(y) stats::as.formula(call("~", y, right), globalenv()))
    Map(function(formula, family) fit(formula, family = family, ...), formulas, names(formulas))
  }
  terms <- y ~ poly(a, 2) * stage + sick * b + I(c > 0) * d + factor(w):c + offset(o)
  environment(terms) <- globalenv()
  c(
    sparse = each(quote(a + b + stage)), low_rank = each(quote(a + b + c + d), shape = c(2, 2)),
    list(terms = fit(terms, intervals = 0.9, contributions = TRUE), lists = fit_lists())
  )
}

# Returns the path of each vector in nested lists, with [] for a place in a list without names.
paths_in <- function(x, path) {
  if (!is.list(x)) return(path)
  steps <- if (is.null(names(x))) rep("[]", length(x)) else paste0("$", names(x))
  unique(unlist(Map(paths_in, x, paste0(path, steps)), use.names = FALSE))
}

# Returns a line for each name that a program may use.
public_names <- function(fits) {
  space <- asNamespace("kindred")
  methods <- getNamespaceInfo(space, "S3methods")[, 3]
  arguments <- function(name) {
    defaults <- vapply(formals(space[[name]]), deparse1, "")
    places <- seq_along(defaults)
    places[places >= match("...", names(defaults), length(places) + 1)] <- "by name"
    c(name, sprintf("%s(%s: %s = %s)", name, places, names(defaults), defaults))
  }
  results <- function(fit, name) {
    coefficients <- as.matrix(coef(fit))
    paste0(name, ": ", c(
      paths_in(fit[!names(fit) %in% c("design", "call")], "fit"), paste0("fit$", names(fit)),
      paths_in(summary(fit), "summary"), paste("score", names(kindred_score(fit, sites))),
      paste("coef", c(rownames(coefficients), colnames(coefficients)))
    ))
  }
  compared <- kindred_compare(y ~ a + b, sites, "site", "Oslo", methods = "pool", folds = 2)
  unique(c(
    paste("export", sort(getNamespaceExports(space))), paste("method", methods), paste("setting", space$all_settings),
    unlist(lapply(c(sort(getNamespaceExports(space)), methods), arguments)),
    paths_in(kindred_version(), "version"), paths_in(compared, "comparison"), unlist(Map(results, fits, names(fits)))
  ))
}

record_release <- function(release) {
  fits <- release_fits()
  writeLines(public_names(fits), file.path("releases", paste0(release, ".txt")))
  rows <- sites[1:20, ]
  saved <- list(
    fits = fits, rows = rows, predictions = lapply(fits, predict, rows), scores = lapply(fits, kindred_score, rows)
  )
  saveRDS(saved, file.path("releases", paste0(release, ".rds")), compress = "xz")
}
