# Datasets that are given as lists of x and y.

dataset_members <- function() c("x", "y", setdiff(role_arguments(), "group"))

# A study has a request's tables and what they settle of its spec, and a design, which says how to read new rows.
study_of_lists <- function(target, source, family, settings) {
  check_dataset(target, "the target")
  if (is_dataset(source)) source <- list(source)
  if (!is.null(source) && !is.list(source)) refuse("source must be a list of datasets, each a list(x = , y = )")
  datasets <- c(list(target), source)
  names(datasets) <- dataset_names(source)
  labels <- c("the target", sprintf("source \"%s\"", names(datasets)[-1]))
  Map(check_dataset, datasets[-1], labels[-1])
  for (k in seq_along(datasets)) datasets[[k]]$x <- blank_out(datasets[[k]][["x"]], settings[["na"]])
  check_kinds(lapply(datasets, `[[`, "x"), labels)

  family <- family_name(family, target[["y"]])
  tables <- Map(function(dataset, name, label) c(list(name = name), table_of_list(dataset, family, label)),
                datasets, names(datasets), labels)
  frames <- lapply(datasets, function(dataset) if (is.data.frame(dataset[["x"]])) as.list(dataset[["x"]]) else list())
  design <- list(
    levels = levels(target[["y"]]), arrays = length(dim(target[["x"]])) == 3, declared = declared_levels(frames)
  )
  positive <- positive_of(lapply(datasets, `[[`, "y"), family)
  list(
    tables = share_names(unname(tables)), design = design,
    spec = list(family = family, positive = positive, reference = references_of(design))
  )
}

is_dataset <- function(x) is.list(x) && "x" %in% names(x) && (is.data.frame(x[["x"]]) || !is.list(x[["x"]]))

dataset_names <- function(source) {
  given <- names(source) %||% character(length(source))
  c("target", ifelse(is.na(given) | given == "", paste0("source", seq_along(source)), given))
}

check_dataset <- function(dataset, label) {
  if (!is.list(dataset) || is.null(dataset[["x"]]) || is.null(dataset[["y"]])) {
    refuse(label, " must be a list(x = , y = )", if (is.data.frame(dataset)) "; a data frame goes with a formula")
  }
  members <- dataset_members()
  unknown <- setdiff(names(dataset), members)
  if (length(unknown) > 0) refuse(label, " has ", quoted(unknown), ", but may have only ", toString(members))
}

# One stray word makes R read a column as text, and the library would then take it as categorical in all datasets.
check_kinds <- function(xs, labels) {
  text <- lapply(xs, function(x) if (is.data.frame(x)) names(x)[vapply(x, is_categorical, NA)])
  for (name in unique(unlist(text))) {
    numeric <- vapply(xs, function(x) name %in% colnames(x) && (!is.data.frame(x) || is.numeric(x[[name]])), NA)
    if (!any(numeric)) next
    refuse("column ", quoted(name), " has numbers in ", labels[numeric][1], ", but labels in ",
           labels[vapply(text, is.element, NA, el = name)][1], "; make it numeric in all, or a factor in all")
  }
}

table_of_list <- function(dataset, family, label) {
  c(features_of(dataset[["x"]], paste("x of", label)), roles_of(dataset, family, label))
}

# A matrix without column names takes those of the first dataset that has as many, as it is read by position.
share_names <- function(tables) {
  known <- lapply(tables, function(table) table[["features"]] %||% names(table[["columns"]]))
  lapply(tables, function(table) {
    dims <- table[["x"]]$dims
    if (length(dims) == 2) table$features <- table[["features"]] %||% Find(function(x) length(x) == dims[2], known)
    table
  })
}
