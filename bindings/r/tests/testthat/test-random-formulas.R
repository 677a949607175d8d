# Without a penalty, any formula predicts as glm or coxph does. KINDRED_FORMULAS asks for more cases.
skip_if_not_installed("survival")

draw_rows <- function(n) {
  pick <- function(...) sample(c(...), n, TRUE)
  d <- data.frame(
    x = rnorm(n), z = rnorm(n), u = runif(n, 1, 3), k = pick(2, 10, 30), l = pick(TRUE, FALSE),
    two = pick("no", "Yes"), town = pick("Troms\u00f8", "Rome", "New York", "a:b"),
    arm = factor(pick("placebo", "active"), c("placebo", "never", "active")),
    stage = factor(pick("I", "II", "III"), c("unused", "III", "I", "II")),
    grade = factor(pick("low", "mid", "high"), c("low", "mid", "high"), ordered = TRUE),
    summed = factor(pick("p", "q", "r")), when = as.Date("1970-01-01") + pick(-20:20),
    w = pick(1:3), o = runif(n, -0.3, 0.3)
  )
  contrasts(d$summed) <- contr.sum(3)
  d$`odd name` <- rnorm(n)
  d$`odd factor` <- factor(pick("b", "a"), c("b", "a"))
  d$m <- cbind(p = rnorm(n), q = rnorm(n))
  eta <- (d$x + d$l * d$z - (d$arm == "active")) / 3
  d$y <- 1 + eta + rnorm(n)
  d$sick <- factor(ifelse(eta + rlogis(n) > 0, "ill", "well"), c("well", "ill"))
  d$hits <- rbinom(n, 6, plogis(eta))
  d$days <- rexp(n, exp(eta))
  d$status <- 1 + rbinom(n, 1, 0.9)
  d
}

# The ways to write each column. A formula has at most one of each, or its terms would be nearly collinear.
ways <- list(
  c("x", "poly(x, 2)", "scale(x)", "I(x > 0)", "I(x^2)", "cut(x, c(-Inf, -0.4, 0.4, Inf))"),
  c("z", "splines::ns(z, 2)", "I(z > 0)"), c("u", "log(u)", "splines::bs(u, df = 3)"), c("k", "factor(k)"),
  "l", "two", "town", c("arm", "relevel(arm, 'active')"), "stage", c("grade", "C(grade, contr.poly, 1)"), "summed",
  "when", "`odd name`", "`odd factor`", "m"
)

responses <- list(
  gaussian = c("y", "log(days)"), binomial = c("sick", "I(y > 1)", "cbind(hits, 6 - hits)"), poisson = "hits",
  cox = "survival::Surv(days, status)"
)

draw_formula <- function(family) {
  variables <- vapply(sample(ways, 4), sample, "", 1)
  term <- function() {
    shape <- sample(c("A", "A", "A:B", "A:B", "A * B", "A / B", "A %in% B", "(A + B):C", "A:B:C", "A * B - A"), 1)
    parts <- strsplit(shape, "")[[1]]
    at <- match(parts, c("A", "B", "C"))
    paste0("(", paste(ifelse(is.na(at), parts, sample(variables)[at]), collapse = ""), ")")
  }
  right <- paste(replicate(sample(3, 1), term()), collapse = " + ")
  extras <- c(sample(c("", "", "- 1", "+ 0"), 1), sample(c("", "", "+ offset(o)"), 1))
  stats::as.formula(paste(sample(responses[[family]], 1), "~", right, extras[1], extras[2]))
}

# Returns the linear predictors of glm or coxph, or NULL if a coefficient has run off toward infinity.
reference_link <- function(formula, family, d) {
  environment(formula) <- environment()
  if (family == "cox") {
    fit <- survival::coxph(formula, d, weights = d$w, robust = FALSE, x = TRUE)
    link <- drop(fit$x %*% replace(coef(fit), is.na(coef(fit)), 0)) + (model.offset(model.frame(fit)) %||% 0)
  } else {
    link <- glm(formula, family, d, weights = d$w)$linear.predictors # with a smaller epsilon it misses aliased columns
  }
  if (family == "gaussian" || diff(range(link)) < 12) link
}

test_that("random formulas predict as glm and coxph do", {
  cases <- as.integer(Sys.getenv("KINDRED_FORMULAS", "60"))
  compared <- 0
  usual <- options("contrasts")
  on.exit(options(usual))
  for (seed in seq_len(cases)) {
    set.seed(seed)
    options(if (seed %% 7 == 0) list(contrasts = c("contr.helmert", "contr.SAS")) else usual)
    d <- draw_rows(500)
    if (seed %% 3 == 0) d$w <- 1
    if (seed %% 5 == 0) for (name in c("z", "l", "town", "stage")) d[sample(500, 3), name] <- NA
    family <- sample(names(responses), 1)
    formula <- draw_formula(family)
    expected <- suppressWarnings(reference_link(formula, family, d))
    if (is.null(expected)) next
    compared <- compared + 1

    label <- paste("seed", seed, family, deparse1(formula))
    predicted <- tryCatch(error = function(e) stop(label, ": ", conditionMessage(e)), quietly({
      fit <- kindred(formula, d, family = family, weights = w, lambda = 1e-9, refine = "none", missing = "drop")
      all <- predict(fit, d)
      list(all = all[!is.na(all)], last = predict(fit, d[max(which(!is.na(all))), ]))
    }))
    difference <- predicted$all - expected
    if (family == "cox") difference <- difference - mean(difference) # the baseline hazard takes up a constant
    expect_equal(names(predicted$all), names(expected), label = label)
    expect_lt(max(abs(difference)), 1e-4, label = label)
    expect_equal(predicted$last, tail(predicted$all, 1), label = label)
  }
  expect_gt(compared, 0.8 * cases)
})
