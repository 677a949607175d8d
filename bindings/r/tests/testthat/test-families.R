test_that("a binomial response is read as glm reads it", {
  oslo$reversed <- factor(oslo$sick, c("unused", "yes", "no"))
  for (formula in list(reversed ~ a, I(y > 0) ~ a, dead ~ a, cbind(count, w - 1) ~ a)) {
    expected <- glm(formula, binomial, oslo)
    expect_close(predict(unpenalized(formula, oslo, family = binomial()), oslo, "response"), fitted(expected))
  }
  fit <- unpenalized(sick ~ a, oslo, family = "binomial")
  expect_close(coef(fit), -coef(glm(reversed ~ a, binomial, oslo)))
  expect_close(coef(unpenalized(reversed ~ a, oslo, family = "binomial", positive = "yes")), coef(fit))
  expect_equal(predict(fit, data.frame(a = c(9, -9)), "class"), factor(c(`1` = "yes", `2` = "no")))
})

test_that("a cox model is that of coxph", {
  skip_if_not_installed("survival")
  formula <- survival::Surv(days, dead + 1) ~ a + b
  fit <- unpenalized(formula, oslo)
  expected <- survival::coxph(formula, oslo)
  expect_equal(coef(fit), coef(expected), tolerance = 1e-6)
  curves <- summary(survival::survfit(expected, oslo[1:3, ]), times = c(0.5, 1))
  expect_close(predict(fit, oslo[1:3, ], times = c(0.5, 1)), t(curves$surv))
  expect_close(kindred_score(fit, oslo)["concordance"], expected$concordance["concordance"])

  as_in_glmnet <- list(x = oslo[c("a", "b")], y = cbind(status = oslo$dead, time = oslo$days))
  expect_equal(coef(unpenalized(as_in_glmnet, family = "cox")), coef(fit))
  expect_refusal(kindred(survival::Surv(0 * days, days, dead) ~ a, oslo), "counting")
  expect_refusal(kindred(formula, oslo, family = "gaussian"), "cox")
})

test_that("a multinomial model keeps the order of the levels", {
  fit <- unpenalized(kind ~ a + b, oslo, family = "multinomial")
  expect_equal(dimnames(coef(fit)), list(c("(Intercept)", "a", "b"), levels(oslo$kind)))
  x <- cbind(1, oslo$a, oslo$b)
  odds <- exp(x %*% coef(fit))
  probabilities <- predict(fit, oslo, "response")
  expect_close(probabilities, odds / rowSums(odds))
  expect_close(crossprod(x, probabilities), crossprod(x, model.matrix(~ kind - 1, oslo))) # the likelihood equations
  expect_equal(as.integer(predict(fit, oslo, "class")), max.col(odds))
})

test_that("a response that does not suit the family is refused", {
  expect_refusal(kindred(factor(dead) ~ a, oslo), "binomial")
  expect_refusal(kindred(days ~ a, oslo, family = "cox"), "Surv")
  expect_refusal(kindred(dead ~ a, oslo, family = binomial("probit")), "probit")
  expect_refusal(kindred(cbind(y, b) ~ a, oslo), "2 columns")
  expect_refusal(kindred(cbind(count, -w) ~ a, oslo, family = "binomial"), "negative")
  expect_refusal(kindred(list(x = oslo$a, y = cbind(oslo$w, oslo$count)), family = "binomial"), "share")
  expect_refusal(predict(unpenalized(y ~ a, oslo), oslo, "class"), "gaussian")
})
