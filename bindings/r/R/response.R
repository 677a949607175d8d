# Families and responses, by R's conventions.

canonical_links <- c(gaussian = "identity", binomial = "logit", poisson = "log")

# Returns the name of a family that is given as glm or glmnet takes it, or else that the response implies.
family_name <- function(family, y) {
  if (is.null(family)) return(if (is_survival(y)) "cox" else "gaussian")
  if (is.function(family)) family <- family()
  if (inherits(family, "family")) {
    if (!identical(unname(canonical_links[family$family]), family$link)) {
      refuse("there is no ", family$family, " family with the ", family$link, " link: use ",
             toString(paste0(names(canonical_links), " (", canonical_links, ")")), ", \"cox\" or \"multinomial\"")
    }
    return(family$family)
  }
  if (!is.character(family) || !isTRUE(!is.na(family))) refuse("family must be one name, such as \"binomial\"")
  family
}

has_classes <- function(family) family %in% run("families")[["labels"]]

is_survival <- function(y) inherits(y, "Surv") || is.matrix(y) && setequal(colnames(y), c("time", "status"))

# Returns the response, and for cox the event, of a table.
response_of <- function(y, family, label) {
  if (family == "cox") return(survival_of(y, label))
  if (is_survival(y)) refuse(label, " has survival times, which need family=\"cox\"")
  if (is_categorical(y) && family %in% run("families")[["numbers"]]) {
    refuse(label, " has labels and not numbers, so it needs family=\"binomial\" or family=\"multinomial\"")
  }
  if (NCOL(y) == 2 && family == "binomial") { # glm takes the first column as the successes, and glmnet the second
    refuse(label, " has two columns; give the share of successes as y, and the number of trials as weights")
  }
  list(response = if (has_classes(family)) as_labels(y, label) else as_column(y, label))
}

survival_of <- function(y, label) {
  if (!is_survival(y)) refuse(label, " must be survival::Surv(time, event) for family=\"cox\"")
  type <- attr(y, "type") %||% "right"
  if (type != "right") refuse(label, " must have right-censored times, but its Surv is of type ", quoted(type))
  list(response = unclass(y)[, "time"], event = structure(unclass(y)[, "status"], from_surv = inherits(y, "Surv")))
}

# Returns the expressions of the response and the event, if y is a call of Surv that has just those.
survival_parts <- function(y) {
  if (!is.call(y) || !grepl("^(survival::)?Surv$", deparse1(y[[1]]))) return(list())
  parts <- as.list(match.call(function(time, time2, event, type, origin) NULL, y))[-1]
  if (identical(parts$type, "right")) parts$type <- NULL
  if (length(parts) != 2 || any(c("type", "origin") %in% names(parts))) return(list())
  stats::setNames(parts, c("response", "event"))
}

# Returns the expression of a formula's response. If positive is one of the event's codes, Surv must not recode them.
with_named_event <- function(y, scope, positive) {
  parts <- survival_parts(y)
  event <- eval(parts$event, scope)
  named <- is.numeric(event) && isTRUE(positive %in% event)
  if (named) call("cbind", time = call("as.double", parts$response), status = parts$event) else y
}

# Surv turns the codes 1 and 2 into 0 and 1. The model file keeps the column's own, so that the command can read it.
# Further codes it turns into NA, and dropping those rows would bias the fit.
event_codes_of <- function(y, scope, value) {
  expression <- survival_parts(y)$event
  event <- eval(expression, scope)
  if (!is.numeric(event)) return(NULL)
  if (anyNA(value[!is.na(event), "status"])) {
    refuse(quoted(name_of(expression)), " has the codes ", toString(sort(unique(event)), width = 60),
           "; name that of an event with positive, and the others count as censored")
  }
  if (2 %in% event) c("1", "2")
}

# Returns a table whose events, if Surv has made them 0 and 1, are spelt as a model's codes, if it has any.
with_event_codes <- function(table, codes) {
  if (!is.null(codes) && isTRUE(attr(table[["event"]], "from_surv"))) table$event <- codes[table$event + 1]
  table
}

# Turns glm's cbind(successes, failures) into shares, weighted by the trials.
counts_as_shares <- function(roles) {
  counts <- roles[["y"]]
  negative <- which(counts < 0, arr.ind = TRUE)
  if (length(negative) > 0) refuse("row ", negative[1, 1], " has a negative count of successes or failures")
  trials <- rowSums(counts)
  roles$y <- ifelse(trials == 0, 0, counts[, 1] / trials)
  roles$weights <- trials * (roles[["weights"]] %||% 1)
  roles
}

# Returns the label of the modelled class or of an event, where R settles it: as in glm, a factor's second level.
positive_of <- function(responses, family) {
  y <- responses[[1]]
  if (inherits(y, "Surv")) return("1")
  if (family != "binomial" || !is.factor(y)) return(NULL)
  used <- intersect(levels(y), unlist(lapply(responses, function(y) as.character(unique(y)))))
  if (length(used) == 2) used[2]
}
