fit <- kindred(y ~ a + b + stage, sites, group = site, target = "Oslo")

test_that("print and summary describe the fit", {
  expect_output(print(fit), "Oslo, with 50 rows.*1 of 2 selected: Bergen")
  described <- summary(fit)
  expect_output(print(described), "Turku +90 .* not selected")
  listed <- with(described$coefficients, setNames(coefficient, feature))
  expect_gte(length(listed), 2)
  expect_mapequal(as.list(listed), as.list(Filter(function(x) x != 0, coef(fit)[-1])))
  expect_equal(described$held_out$loss, fit$model$validation$final$mean)
  expect_equal(summary(update(fit, tau = Inf))$tau, Inf)
  expect_equal(nrow(summary(update(fit, lambda = 100, refine = "none"))$coefficients), 0)
})

test_that("plot draws the panels that a fit has, and restores the layout", {
  titles <- function(fit, ...) {
    file <- tempfile()
    pdf(file, compress = FALSE, useKerning = FALSE)
    before <- par("mfrow", "mai")
    expect_silent(plot(fit, ...))
    expect_equal(par("mfrow", "mai"), before)
    dev.off()
    page <- readLines(file, warn = FALSE)
    Filter(function(title) any(grepl(title, page, useBytes = TRUE)), c("Sources", "oefficients", "Tuning"))
  }
  expect_length(titles(fit), 3)
  expect_equal(titles(fit, "tuning"), "Tuning")
  expect_length(titles(update(fit, method = "pool", use = "Bergen")), 3)
  expect_length(titles(update(fit, tau = Inf, intervals = 0.9)), 3)
  expect_equal(titles(unpenalized(kind ~ a, oslo, family = "multinomial")), "oefficients")
  expect_equal(titles(unpenalized(kind ~ a + b + c + d, sites, family = "multinomial", shape = c(2, 2))), "oefficients")
  expect_refusal(plot(unpenalized(y ~ a, oslo), "sources"), "no sources")
})

test_that("confint repeats a fit that has no intervals, but only on the same data", {
  d <- sites[sites$site == "Bergen", ]
  plain <- kindred(y ~ a + b, d)
  bounds <- confint(plain, level = 0.9)
  expect_equal(bounds, confint(kindred(y ~ a + b, d, intervals = 0.9)))
  expect_equal(bounds, confint(lm(y ~ a + b, d), level = 0.9)[-1, ], tolerance = 0.1)
  expect_equal(confint(plain, 3, 0.9), bounds["b", , drop = FALSE])
  expect_refusal(confint(plain, "z"), '"z"')
  d$y[1] <- 0
  expect_refusal(confint(plain), "have changed")
  rm(d)
  expect_refusal(confint(plain), "intervals=0.95")
})

test_that("scores and the report use the target's test rows", {
  loss <- mean((oslo$y - predict(fit, oslo))^2)
  expect_close(kindred_score(fit, sites)[c("rows", "loss")], c(50, loss))
  lists <- fit_lists()
  expect_close(kindred_score(lists, c(dataset("Oslo"), list(weights = oslo$w)))["loss"],
               weighted.mean((oslo$y - predict(lists, oslo))^2, oslo$w))
  page <- paste(readLines(kindred_report(fit, tempfile(), test = sites)), collapse = "")
  expect_match(page, "Bergen.*Test rows")
})

test_that("a comparison on test rows scores the default fit first", {
  compared <- kindred_compare(y ~ a + b + stage, sites, site, "Oslo", methods = "pool", test = oslo[1:20, ])
  expect_equal(compared$methods$method, c("tn", "pool", "pool"))
  expect_close(compared$methods$loss[1], kindred_score(fit, oslo[1:20, ])["loss"])
  expect_output(print(compared), "pool fine-tuned")

  compared <- kindred_compare(dataset("Oslo"), dataset("Turku"), method = "pool", test = dataset("Bergen"))
  expect_gt(compared$methods$difference[2], 0)
})

test_that("a saved fit works in a new process, and does not hold the data", {
  k <- 0.5
  large <- numeric(1e6)
  above <- `environment<-`(function(x, cut) x > cut, globalenv())
  curved <- kindred(y ~ poly(a, 2) * stage + above(b, k), sites, group = site, target = "Oslo")
  expect_lt(length(serialize(curved, NULL)), 2e5)
  expect_equal(in_new_process(predict(fit, new), fit = curved, new = cbind(oslo, k = 9)), predict(curved, oslo))
})

test_that("faults in model files are named", {
  file <- tempfile()
  expect_refusal(read_kindred(file), "no file")
  expect_refusal(write_kindred(fit, file.path(file, "model.json")), "cannot write")
  writeBin(fit$file[1:100], file)
  expect_refusal(read_kindred(file), "truncated")
})
