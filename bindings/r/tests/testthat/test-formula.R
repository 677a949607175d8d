test_that("a formula gives the model of lists, however its group is given", {
  expected <- coef(fit_lists())
  d <- sites[c("site", features, "y")]
  column <- "site"
  expect_identical(coef(kindred(y ~ ., d, group = "site", target = "Oslo")), expected)
  expect_identical(coef(kindred(y ~ ., d, group = site, target = factor("Oslo"))), expected)
  expect_identical(coef(kindred(data = d, group = column, target = "Oslo", formula = y ~ .)), expected)
  expect_identical(coef(kindred(y ~ ., sites[c("site", features, "y")], sites[["site"]], "Oslo")), expected)
  expect_identical(coef(kindred(y ~ ., d, group = match(site, unique(site)) * 1e5, target = 1e5)), expected)
})

test_that("terms span what they do in lm, in the fit and in new rows", {
  k <- 0.5
  sites$m <- cbind(p = sites$b, q = sites$c)
  sites$`odd name` <- as.Date("2020-01-01") + sites$day
  new <- rev(sites[c(200, 3, 77), ])
  for (formula in list(
    y ~ a * stage + log(d), y ~ a:sick + b, y ~ sick * stage, y ~ poly(a, 2) * b + scale(c) + splines::ns(d, 2),
    sqrt(count) ~ I(a > k) + factor(w) + offset(o), y ~ m * a + `odd name` - 1, y ~ (a + b + c)^2 - a:b, y ~ sick / a
  )) {
    expect_close(predict(unpenalized(formula, sites), new), predict(lm(formula, sites), new))
  }
})

test_that("the dot has the columns that have no other role", {
  d <- oslo[c("y", "a", "b", "d", "w", "o", "patient")]
  names_of <- function(...) names(coef(unpenalized(..., data = d, keep_together = patient)))[-1]
  expect_equal(names_of(y ~ . + offset(o), weights = w), c("a", "b", "d"))
  expect_equal(names_of(y ~ . - b - o + log(d) + a:b, weights = "w"), c("a", "d", "log(d)", "a:b"))
  expect_equal(names_of(y ~ (. - d - w - o)^2), c("a", "b", "a:b"))
  expect_length(predict(unpenalized(y ~ . - patient, d), d[2:6]), 50)

  wide <- as.data.frame(matrix(sin(seq_len(20 * 20000)^2), 20))
  expect_length(coef(kindred(V1 ~ . - V2, wide, lambda = 1, lambda_q = 0, tau = 0)), 19999)
})

test_that("factors are known by their labels", {
  fit <- unpenalized(y ~ stage + sick, oslo)
  expect_named(coef(fit), c("(Intercept)", "stage=I", "stage=II", "stage=III", "sick=yes"))
  expect_close(predict(fit, data.frame(stage = "II", sick = factor("yes"))), sum(coef(fit)[c(1, 3, 5)]))

  new <- data.frame(stage = c("I", "IV"), sick = "no", a = 1)
  expect_refusal(predict(fit, new), '"IV"')
  expect_equal(unname(is.na(suppressWarnings(predict(fit, new, missing = "drop")))), c(FALSE, TRUE))
  expect_refusal(predict(unpenalized(y ~ a:stage, oslo), new), '"IV"')
})

test_that("text may be in any encoding", {
  oslo$town <- rep(c("Troms\u00f8", "Bod\u00f8"), 25)
  fit <- unpenalized(y ~ town, oslo)
  expect_equal(names(coef(fit))[2], "town=Troms\u00f8")
  expect_equal(predict(fit, transform(oslo, town = iconv(town, "UTF-8", "latin1"))), predict(fit, oslo))
})

test_that("new rows never borrow the fit's own values", {
  z <- oslo$a
  expect_refusal(predict(unpenalized(y ~ b + z, oslo), oslo), '"z"')
  expect_refusal(predict(unpenalized(y ~ b + log(d), oslo), oslo["b"]), '"d"')
  expect_refusal(predict(unpenalized(y ~ b + offset(oslo$o), oslo), oslo), "newoffset")
  expect_refusal(predict(unpenalized(y ~ b, oslo, offset = z / 2), oslo), "newoffset")
})

test_that("offsets add up", {
  fit <- unpenalized(count ~ a + offset(log(d)), oslo, family = "poisson", offset = b / 2)
  expected <- glm(count ~ a + offset(log(d)), poisson, oslo, offset = b / 2)
  expect_close(predict(fit, sites), predict(expected, sites))
})

test_that("missing values are refused or dropped, with the rows' own numbers", {
  oslo$d[7] <- NA
  expect_refusal(kindred(y ~ a * log(d), oslo), 'row 7, column "log\\(d\\)"')
  expect_warning(fit <- unpenalized(y ~ a * log(d), oslo, missing = "drop"), "1 of 50")
  expect_warning(predicted <- predict(fit, oslo), "NA")
  expect_close(predicted, predict(lm(y ~ a * log(d), oslo), oslo))
})

test_that("faults in a formula are named", {
  expect_refusal(kindred(~a, oslo), "response")
  expect_refusal(kindred(y ~ a + y, oslo), "among the features")
  expect_refusal(kindred(y ~ a + offset(o), oslo, offset = 1:2), "2 values for 50 rows")
  expect_refusal(kindred(y ~ a, oslo, subset = b > 0), "subset of the data")
  expect_refusal(kindred(y ~ 1, oslo), "no features")
  expect_refusal(kindred(y ~ a + (1 | patient), oslo), "keep_together")
  expect_refusal(kindred(y ~ a + survival::strata(stage), oslo), "group")
  expect_refusal(kindred(y ~ a + t, oslo), 'no column "t"')
  expect_refusal(kindred(y ~ a, oslo, group = "town", target = "Oslo"), 'no column "town"')
  expect_refusal(kindred(y ~ a, sites, group = site, target = "Olso"), '"Oslo"')
  expect_refusal(kindred(y ~ a, cbind(oslo, a = 1)), "more than one")
})

test_that("penalty factors by place are refused beside a factor, whose indicators come last", {
  expect_refusal(kindred(y ~ sick + a, oslo, penalty_factors = c(0, 1)), "give penalty_factors by name")
})

test_that("use takes the values of a numeric group", {
  fit <- unpenalized(mpg ~ wt, mtcars, group = cyl, target = 4, use = 8)
  expect_identical(fit$model$options$use, "8")
})
