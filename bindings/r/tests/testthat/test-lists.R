reference <- fit_lists()

test_that("a fit selects the source that resembles the target, and predicts by its coefficients", {
  expect_equal(reference$sources[c("name", "selected")], data.frame(name = c("Bergen", "Turku"), selected = !0:1))
  expect_named(coef(reference), c("(Intercept)", features))
  x <- dataset("Oslo")$x
  expect_equal(predict(reference, x), drop(cbind(1, x) %*% coef(reference)))
})

test_that("every kind of matrix gives the same model", {
  skip_if_not_installed("Matrix")
  skip_if_not_installed("tibble")
  sparse <- function(class) function(x) methods::as(Matrix::Matrix(as.matrix(x), sparse = TRUE), class)
  for (as in list(identity, tibble::as_tibble, sparse("CsparseMatrix"), sparse("RsparseMatrix"),
                  sparse("TsparseMatrix"), sparse("denseMatrix"))) {
    expect_equal(coef(fit_lists(as)), coef(reference), tolerance = 1e-6)
    expect_close(predict(reference, as(oslo[features])), predict(reference, oslo))
  }
})

test_that("integers and logical values are numbers, and their NA is missing", {
  x <- dataset("Oslo")$x > 0.2
  x[2, 1] <- NA
  fit <- function(x) {
    expect_warning(fit <- kindred(list(x = x, y = oslo$y), missing = "drop"), "1 of 50", class = "kindred_warning")
    coef(fit)
  }
  expect_identical(fit(x), fit(x + 0))
  expect_identical(fit(x + 0L), fit(x + 0))
  expect_refusal(kindred(list(x = x, y = oslo$y)), 'row 2, column "a".*missing="drop"')
})

test_that("columns are matched by name, or by place where there are no names", {
  sources <- list(Bergen = dataset("Bergen"), Turku = dataset("Turku"))
  sources$Bergen$x <- sources$Bergen$x[, 4:1]
  sources$Turku$x <- unname(sources$Turku$x)
  expect_identical(coef(kindred(dataset("Oslo"), sources)), coef(reference))

  x <- dataset("Oslo")$x
  expected <- predict(reference, x)
  expect_equal(predict(reference, cbind(other = 1, x[, 4:1])), expected)
  expect_equal(predict(reference, newdata = transform(rev(oslo), extra = I(as.list(y)))), expected)
  expect_close(predict(reference, unname(x)), expected)
  expect_close(predict(reference, x[3, ]), expected[3])
  expect_length(predict(reference, x[0, ]), 0)
  expect_refusal(predict(reference, x[, -1]), '"a"')

  unnamed <- fit_lists(function(x) unname(as.matrix(x)))
  expect_equal(predict(unnamed, x), expected)
  expect_equal(predict(unnamed, oslo[features]), expected)
  expect_refusal(predict(unnamed, oslo), '"site"')
  expect_refusal(predict(unnamed, x[, -1]), "3 features")
})

test_that("an array gives the matrix of coefficients the right way round", {
  set.seed(1)
  x <- array(rnorm(80 * 6), c(80, 2, 3))
  y <- 3 * x[, 1, 3] + rnorm(80)
  fit <- unpenalized(list(x = x, y = y))
  least_squares <- lm(y ~ matrix(x, 80))
  expect_close(c(coef(fit, matrix = TRUE)), coef(least_squares)[-1])
  expect_equal(coef(fit)[["x[1,3]"]], coef(fit, matrix = TRUE)[1, 3])
  expect_close(predict(fit, x), fitted(least_squares))
  expect_close(predict(fit, x[2, , ]), fitted(least_squares)[2])
  expect_refusal(predict(fit, matrix(x, 80)), "n x 2 x 3")
  expect_refusal(predict(fit, aperm(x, c(1, 3, 2))), "3x2")
})

test_that("a dataset's weights and offset are those of glm", {
  fit <- unpenalized(list(x = oslo[features], y = oslo$count, weights = oslo$w, offset = oslo$o), family = poisson)
  expected <- glm(count ~ a + b + c + d, poisson, oslo, weights = w, offset = o)
  expect_close(coef(fit), coef(expected))
  expect_close(predict(fit, oslo, "response", newoffset = oslo$o), fitted(expected))
  expect_refusal(predict(fit, oslo), "newoffset")
})

test_that("settings reach the fit", {
  fixed <- function(...) kindred(dataset("Oslo"), lambda = 100, lambda_q = 0, tau = 0, ...)
  expect_close(coef(fixed(penalty_factors = c(b = 0)))[c(1, 3)], coef(lm(y ~ b, oslo)))
  expect_close(coef(fixed(penalty_factors = c(0, 1, 1, 1), intercept = FALSE))[2], coef(lm(y ~ a - 1, oslo)))
  expect_equal(fixed(standardize = FALSE)$model$options$no_standardize, 1)
  expect_equal(fit_lists(use = 2, method = "pool", validate = "all")$sources$selected, c(FALSE, TRUE))
  expect_equal(fit_lists(dataset_weights = c(Bergen = 2))$model$datasets[[2]]$alpha, 2)
  expect_equal(kindred(source = dataset("Bergen"), target = dataset("Oslo"))$sources$name, "source1")
})

test_that("faults are named", {
  target <- dataset("Oslo")
  expect_refusal(kindred(target$x, target$y), "list\\(x = , y = \\)")
  expect_refusal(kindred(oslo), "formula")
  expect_refusal(kindred(c(target, weight = 1)), '"weight"')
  expect_refusal(kindred(target, list(far = target["x"])), 'source "far"')
  expect_refusal(kindred(list(x = as.matrix(oslo), y = oslo$y)), "type character")
  expect_refusal(kindred(list(x = target$x[0, ], y = numeric())), "empty")
  expect_refusal(kindred(list(x = target$x, y = 1:3)), "3 values for 50 rows")
  expect_refusal(kindred(list(x = target$x / 0, y = target$y)), "row 1")
  expect_refusal(kindred(target, list(x = format(oslo[features]), y = oslo$y)), 'labels in source "source1"')
  expect_refusal(predict(reference, NULL), "NULL")
  expect_refusal(kindred(target, weights = oslo$w), "each dataset's list")
  expect_refusal(kindred(target, alpha = 0.5), "ridge = 1 - alpha")
  expect_refusal(kindred(target, lamda = 1), "use lambda")
  expect_refusal(kindred(target, lambda = 1:2), "lambda must be one value")
  expect_refusal(kindred(target, intercept = NA), "TRUE or FALSE")
  expect_refusal(kindred(target, dataset_weights = 2), "needs names")
  expect_refusal(kindred(target, use = 1), "places")
})

test_that("columns that share a name can be kept, as the refusal advises", {
  twice <- function(x) `colnames<-`(as.matrix(x), c("a", "a", "c", "d"))
  rows <- dataset("Oslo", twice)
  expect_refusal(unpenalized(rows), "duplicate_features")
  fit <- unpenalized(rows, duplicate_features = "number")
  expect_close(predict(fit, rows$x), fitted(lm(y ~ a + b + c + d, oslo)))
  expect_refusal(residuals(fit), "does not keep its rows")
})

test_that("without an intercept, the fit goes through the origin", {
  rows <- list(x = dataset("Oslo")$x, y = oslo$y + 3)
  expect_close(coef(unpenalized(rows, intercept = FALSE)), c(0, coef(lm(rows$y ~ rows$x - 1))))
})

test_that("contributions measure the selected sources", {
  contributions <- function(...) fit_lists(tau = Inf, lambda_q = Inf, refine = "none", ...)$sources$contribution
  expect_null(contributions())
  expect_equal(sign(contributions(contributions = TRUE)), c(1, -1)) # Turku's coefficients are the opposite ones
})

test_that("a dense fit has a coefficient for every feature", {
  set.seed(4)
  draw <- function(n, x = matrix(rnorm(n * 40), n)) list(x = x, y = 3 * x[, 1] + rnorm(n))
  datasets <- list(draw(60), draw(100))
  expect_true(any(coef(do.call(kindred, datasets)) == 0))
  expect_true(all(coef(do.call(kindred, c(datasets, dense = TRUE))) != 0))
})

test_that("the solvers reach one optimum by different steps", {
  fit <- function(...) fit_lists(lambda = 0.05, lambda_q = 0.05, tau = Inf, refine = "none", ...)
  expect_equal(coef(fit(solver = "admm", tol = 1e-9)), coef(fit(tol = 1e-9)), tolerance = 1e-5)
  expect_false(identical(coef(fit(solver = "admm")), coef(fit())))
  expect_refusal(fit(solver = "newton"), "admm")
})
