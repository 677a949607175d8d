# R's matrices, data frames and vectors as the parts of a request's table. Doubles are passed on without a copy.

# Returns the members of a table that hold the features. The label names x in errors.
features_of <- function(x, label) {
  if (is.data.frame(x)) return(list(columns = columns_of(x, label)))
  if (is_sparse(x)) return(list(x = sparse_matrix(x), features = colnames(x)))
  dense_features(if (isS4(x)) as.matrix(x) else x, label)
}

dense_features <- function(x, label) {
  if (!is.numeric(x) && !is.logical(x)) {
    refuse(label, " must be a numeric matrix or array, a sparse matrix or a data frame, not ", kind_of(x))
  }
  dims <- if (length(dim(x)) < 2) c(length(x), 1) else dim(x)
  if (any(dims == 0)) refuse(label, " is empty: its sizes are ", paste(dims, collapse = " x "))
  list(x = list(layout = "columns", dims = dims, values = x), features = if (is.matrix(x)) colnames(x))
}

kind_of <- function(x) if (is.array(x)) paste("an array of type", typeof(x)) else paste("of class", class(x)[1])

is_sparse <- function(x) isS4(x) && methods::is(x, "sparseMatrix")

sparse_matrix <- function(x) {
  if (inherits(x, "dgRMatrix")) return(list(layout = "csr", dims = dim(x), starts = x@p, indices = x@j, values = x@x))
  for (class in c("CsparseMatrix", "generalMatrix", "dMatrix")) x <- methods::as(x, class)
  list(layout = "csc", dims = dim(x), starts = x@p, indices = x@i, values = x@x)
}

# Returns a data frame's columns as features.
columns_of <- function(frame, label) {
  columns <- split_matrices(as.list(frame))
  Map(as_column, columns, paste0("column \"", names(columns), "\" of ", label))
}

# Gives each column of a matrix in a list a place of its own, named as by model.matrix.
split_matrices <- function(columns) {
  split <- function(x, name) {
    if (!is.matrix(x)) return(stats::setNames(list(x), name))
    suffixes <- if (ncol(x) > 1) colnames(x) %||% seq_len(ncol(x))
    x <- unclass(x)
    stats::setNames(lapply(seq_len(ncol(x)), function(j) x[, j]), paste0(name, suffixes))
  }
  if (!any(vapply(columns, is.matrix, NA))) return(columns)
  do.call(c, unname(Map(split, columns, names(columns))))
}

is_column <- function(x) {
  is.atomic(x) && typeof(x) %in% c("double", "integer", "logical", "character") || inherits(x, "POSIXlt")
}

# Returns a vector as numbers or text. Dates and times become numbers, as in model.matrix.
as_column <- function(x, label) {
  if (is.data.frame(x) && length(x) == 1) x <- x[[1]]
  if (is.null(x)) return(NULL)
  if (!is_column(x)) refuse(label, " must have numbers or labels, but is ", kind_of(x))
  if (NCOL(x) > 1) refuse(label, " must be a vector, but has ", NCOL(x), " columns")
  if (is.factor(x)) return(list(codes = as.integer(x) - 1L, levels = levels(x)))
  if (is.object(x) && !is.character(x)) as.double(x) else x
}

# As as_column, but for values that name something, so that TRUE and dates keep their spelling.
as_labels <- function(x, label) {
  as_column(if (is.logical(x) || inherits(x, "Date")) factor(x) else x, label)
}

as_label <- function(x) if (is.numeric(x)) format(x, scientific = FALSE, digits = 15) else if (!is.null(x)) paste(x)

# Returns the library's kind of each role that has an argument of its own, and is not in the response.
role_kinds <- function() {
  roles <- run("roles")
  stats::setNames(roles$kinds, roles$names)[!roles$names %in% c("response", "event")]
}

role_arguments <- function() names(role_kinds())

# Returns the members of a table that have roles, from a list of y and any others.
roles_of <- function(roles, family, label) {
  kinds <- role_kinds()
  read <- function(role) {
    convert <- if (kinds[[role]] %in% c("numbers", "times")) as_column else as_labels
    convert(roles[[role]], paste0(if (!grepl("_", role, fixed = TRUE)) "the ", role, " of ", label))
  }
  c(response_of(roles[["y"]], family, paste("the response of", label)), sapply(names(kinds), read, simplify = FALSE))
}
