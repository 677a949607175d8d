# The settings that ?kindred_settings describes. The library checks their values.

spec_settings <- c("positive", "categorical", "shape", "match_features", "duplicate_features", "missing", "threads")
named_settings <- c("dataset_weights", "source_lambda_q", "penalty_factors")
option_settings <- c(
  "method", "lambda", "lambda_q", "tau", "refine", "dense", "intervals", "contributions", "ties", "use", "ridge",
  "solver", "tol", "max_iter", "folds", "seed"
)
all_settings <- c(
  spec_settings, named_settings, option_settings, "na", "no_check", "intercept", "standardize", "validate", "progress"
)

# What to write in place of the arguments of glm, glmnet and glmtrans.
foreign_settings <- c(
  alpha = "ridge = 1 - alpha", nfolds = "folds", foldid = "keep_together", penalty.factor = "penalty_factors",
  thresh = "tol", maxit = "max_iter", cores = "threads", parallel = "threads", transfer.source.id = "use",
  na.strings = "na", contrasts = "contrasts() or C() on the factor", na.action = "missing = \"drop\"",
  subset = "a subset of the data", trace.it = "progress",
  source = "group, with all datasets in data"
)

# Runs an operation on a study, with the settings that the user gave and any further members of the request.
run_study <- function(operation, study, settings, ...) {
  settings$positive <- as_label(settings[["positive"]])
  if (is.numeric(settings[["use"]])) settings$use <- sources_at(settings[["use"]], study$tables)
  among <- function(names) settings[names(settings) %in% names]

  named <- among(named_settings)
  by_place <- names(named) == "penalty_factors" & is.null(names(named[["penalty_factors"]]))
  spec <- c(among(spec_settings), Map(by_name, named[!by_place], names(named)[!by_place]))
  if (truth(settings, "no_check", FALSE)) spec$no_check <- TRUE
  options <- c(among(option_settings), named[by_place], switches(settings))
  request <- list(
    tables = study$tables, names = study[["names"]], ...,
    na = if (has_formula(study$design)) library_na(study$design) else settings[["na"]],
    spec = utils::modifyList(study$spec, spec), options = c(study[["options"]], options)
  )
  announce_backend()
  run(operation, request, progress = truth(settings, "progress", interactive()))
}

# Returns the settings as a list. It checks their names first, since an argument such as subset cannot be evaluated.
settings_of <- function(...) {
  given <- ...names() %||% character(...length())
  if (anyDuplicated(given[given != ""])) refuse(given[duplicated(given) & given != ""][1], " is given twice")
  for (name in setdiff(given, all_settings)) {
    if (name == "") refuse("an argument has no name; see ?kindred")
    if (name %in% dataset_members()) refuse(name, " belongs in each dataset's list, as in target = list(x = , y = )")
    near <- all_settings[utils::adist(name, all_settings) <= 2]
    advice <- stats::na.omit(c(foreign_settings[name], near))
    refuse("there is no argument ", name, if (length(advice) > 0) paste("; use", advice[1]), "; see ?kindred_settings")
  }
  settings <- Filter(Negate(is.null), list(...))
  settings$na <- na_spellings(settings[["na"]])
  settings
}

# With a group column there are no places, and numbers are its values, as they are for target.
sources_at <- function(places, tables) {
  if (!is.null(tables[[1]][["group"]])) return(vapply(places, as_label, ""))
  names <- vapply(tables[-1], `[[`, "", "name")
  if (!all(places %in% seq_along(names))) refuse("use must have the names of sources, or their places in source")
  names[places]
}

by_name <- function(values, setting) {
  if (is.null(names(values))) refuse(setting, " needs names, as in c(Bergen = 2)")
  as.list(values)
}

truth <- function(settings, name, default) {
  value <- settings[[name]] %||% default
  if (!isTRUE(value) && !isFALSE(value)) refuse(name, " must be TRUE or FALSE")
  value
}

# Returns the options that are on, among those that the library states otherwise.
switches <- function(settings) {
  validate <- settings[["validate"]] %||% "target"
  if (!isTRUE(validate %in% c("target", "all"))) refuse("validate must be \"target\" or \"all\"")
  Filter(isTRUE, list(
    no_intercept = !truth(settings, "intercept", TRUE), no_standardize = !truth(settings, "standardize", TRUE),
    validate_all_rows = validate == "all"
  ))
}
