skip_if_not_installed("survival")

test_that("times that differ by round-off are tied, as in coxph", {
  set.seed(2)
  entry <- runif(nrow(sites), 0, 90)
  sites$years <- (entry + ceiling(sites$days * 2) / 10) - entry
  expect_gt(length(unique(sites$years)), length(unique(round(sites$years, 6))))
  formula <- survival::Surv(years, dead) ~ a + b
  expect_close(coef(unpenalized(formula, sites)), coef(survival::coxph(formula, sites)))
})

test_that("with the event named, other codes are reasons for censoring", {
  reasons <- ifelse(oslo$dead == 1, 0, oslo$w)
  expected <- coef(survival::coxph(survival::Surv(days, dead) ~ a + b, oslo))
  rows <- list(x = oslo[c("a", "b")], y = cbind(time = oslo$days, status = reasons))
  fit <- quietly(unpenalized(rows, positive = 0))
  expect_close(coef(fit), expected)
  formula <- survival::Surv(days, reasons) ~ a + b
  oslo$reasons <- reasons
  expect_refusal(suppressWarnings(kindred(formula, oslo, missing = "drop")), "codes 0, 1, 2, 3.*positive")
  named <- quietly(unpenalized(formula, oslo, positive = 0))
  expect_close(coef(named), expected)
  expect_equal(quietly(kindred_score(named, oslo)), quietly(kindred_score(fit, rows)))
  expect_close(coef(unpenalized(survival::Surv(days, 2 - dead) ~ a + b, oslo, positive = 1)), expected)
  surv <- list(x = rows$x, y = survival::Surv(oslo$days, oslo$dead))
  expect_equal(quietly(kindred_score(fit, rows)), kindred_score(unpenalized(surv), surv))
  expect_equal(kindred_score(fit, surv), kindred_score(unpenalized(surv), surv))
})

test_that("dates order the folds as their days do", {
  fit <- function(when) kindred(y ~ a + b, sites, site, "Oslo", time_order = when)$model$validation$final
  dates <- as.Date("2020-11-01") + sites$day
  packed <- as.integer(format(dates, "%d%m%Y")) # as read.csv reads 01112020
  for (when in list(dates, as.POSIXct(dates), format(dates), factor(format(dates)), packed)) {
    expect_equal(fit(when), fit(sites$day))
  }
})

test_that("patients who share an age are not copies, however many columns the age has", {
  set.seed(3)
  d <- data.frame(site = rep(1:2, c(250, 400)), age = round(rnorm(650, 60, 10) * 52) / 52)
  d$class <- sample(letters[1:4], 650, TRUE, c(0.85, 0.1, 0.03, 0.02))
  d$dead <- rbinom(650, 1, plogis((d$age - 85) / 10))
  expect_no_warning(fit <- kindred(dead ~ splines::ns(age, 4) + class, d, site, 1, "binomial"))
  expect_equal(fit$sources$rows, 400)
})

test_that("no_check reports copies of the target's rows, and keeps them", {
  target <- dataset("Oslo")
  source <- Map(function(a, b) if (is.matrix(a)) rbind(a, b) else c(a, b), dataset("Bergen"), target)
  pooled <- function(...) kindred(target, source, lambda = 1e-9, lambda_q = Inf, tau = Inf, refine = "none", ...)
  expect_warning(checked <- pooled(), "no_check")
  expect_warning(unchecked <- pooled(no_check = TRUE), class = "kindred_warning")
  x <- rbind(target$x, source$x)
  own <- rep(0:1, c(50, 140))
  least_squares <- function(rows) coef(lm(c(target$y, source$y) ~ x + own, subset = rows))[2:5]
  expect_close(coef(checked)[-1], least_squares(1:140))
  expect_close(coef(unchecked)[-1], least_squares(1:190))
})
