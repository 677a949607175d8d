# The levels of factors and strings. The library decides which labels are the same, and which are missing.

is_categorical <- function(x) is.factor(x) || is.character(x)

# Text of no declared encoding is read as the library reads it, whatever the locale.
as_utf8 <- function(text) {
  unknown <- Encoding(text) == "unknown"
  if (any(unknown)) Encoding(text)[unknown] <- ifelse(validUTF8(text[unknown]), "UTF-8", "latin1")
  enc2utf8(text)
}

# Returns the level that the library makes of each label, which is one of known if it can be, or NA if it is missing.
library_levels <- function(labels, known = NULL, na = NULL) {
  if (length(labels) == 0) return(character())
  levels <- run("levels", list(labels = labels, levels = known, na = na))$levels
  replace(levels, levels == "", NA)
}

used_levels <- function(x) levels(x)[tabulate(x, nlevels(x)) > 0]

# Returns the levels that occur, in the order of their indicators. Those of a main effect are just the library's.
levels_of <- function(x, main, na) {
  if (is.logical(x)) return(c("FALSE", "TRUE"))
  labels <- as_utf8(if (is.factor(x)) used_levels(x) else as.character(unique(x)))
  keys <- library_levels(labels, na = na)
  labels <- labels[!is.na(labels) & !duplicated(keys, incomparables = NA) & !(main & is.na(keys))]
  if (is.factor(x) && length(labels) == 2) labels else sort(labels, method = "radix")
}

# Returns the place of each label among a variable's levels, in any spelling that the library accepts.
places_among <- function(x, levels, name, design) {
  x <- as_utf8(as.character(x))
  places <- match(x, levels)
  others <- unique(x[is.na(places) & !is.na(x)])
  if (length(others) == 0) return(places)
  known <- library_levels(levels, na = design$na)
  found <- library_levels(others, known[!is.na(known)], design$na)
  new <- others[!found %in% c(known, NA)]
  if (length(new) > 0 && !name %in% design$main && refuses_missing(design)) { # the library reports a main effect's
    refuse(quoted(name), " has levels that the fit did not see: ", quoted(new))
  }
  ifelse(is.na(places), match(found, known, incomparables = NA)[match(x, others)], places)
}

refuses_missing <- function(design) !isTRUE(design$missing %in% c("drop", "mean"))

# Returns for each factor its reference level, which is the first that occurs, and the declared levels that do not.
# The frames are the datasets' lists of columns, and the first has the factors.
declared_levels <- function(frames) {
  factors <- Filter(is.factor, frames[[1]])
  declared <- Map(function(x, name) {
    used <- unlist(lapply(frames, function(frame) as.character(unique(frame[[name]]))))
    list(reference = intersect(levels(x), used)[1], unused = setdiff(levels(x), c(used, NA)))
  }, factors, names(factors))
  Filter(function(levels) !is.na(levels$reference), declared)
}

references_of <- function(design) if (length(design$declared) > 0) lapply(design$declared, `[[`, "reference")

# A declared level that no row of the fit had has no effect of its own, so it is predicted as the reference level is.
replace_unused <- function(columns, design) {
  if (!refuses_missing(design)) return(columns)
  for (name in intersect(names(design$declared), names(columns))) {
    levels <- design$declared[[name]]
    unused <- columns[[name]] %in% levels$unused
    if (!any(unused)) next
    labels <- as.character(columns[[name]])
    caution("no row of the fit had ", quoted(unique(labels[unused])), " in ", quoted(name), ", so ", sum(unused),
            " of ", length(unused), " rows are taken to have the reference level ", quoted(levels$reference),
            "; missing=\"drop\" leaves them out")
    columns[[name]] <- replace(labels, unused, levels$reference)
  }
  columns
}

# Makes NA of the values that the setting na names, before a formula can turn them into other numbers.
# A column that was text only for their sake becomes numeric, as with read.csv's na.strings.
blank_out <- function(data, na) {
  if (!is.data.frame(data) || length(na) == 0) return(data)
  numbers <- stats::na.omit(suppressWarnings(as.double(na)))
  data[] <- lapply(data, function(x) {
    codes <- if (is.numeric(x)) numbers else if (is_categorical(x)) na
    if (is.null(codes) || !any(unclass(x) %in% codes, levels(x) %in% codes)) return(x)
    if (is.factor(x)) return(factor(x, setdiff(levels(x), codes)))
    x[unclass(x) %in% codes] <- NA
    if (is.character(x) && !anyNA(suppressWarnings(as.double(x[!is.na(x)])))) as.double(x) else x
  })
  data
}

# Returns the design with what a later call says about missing values.
with_reading <- function(design, missing, na) {
  design$missing <- missing
  design$na <- c(design$na, na_spellings(na))
  design
}

na_spellings <- function(na) {
  if (!is.null(na) && (!is.atomic(na) || anyNA(na))) refuse("na must be strings or numbers, as in c(\"n.d.\", -999)")
  if (length(na) > 0) vapply(na, as_label, "", USE.NAMES = FALSE)
}

# Returns the spellings for the library to apply. Numbers are left out if it could meet them as computed values.
library_na <- function(design) {
  if (isTRUE(design$computed)) design$na <- design$na[is.na(suppressWarnings(as.double(design$na)))]
  if (length(design$na) > 0) design$na
}
