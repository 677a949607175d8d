# scripts/test-r.sh names the command.
skip_if(Sys.getenv("KINDRED_COMMAND") == "", "KINDRED_COMMAND does not name the kindred command")
skip_if_not_installed("survival")

command <- function(...) {
  output <- system2(Sys.getenv("KINDRED_COMMAND"), c(...), stdout = TRUE)
  expect_null(attr(output, "status"))
  output
}

as_file <- function(columns) {
  file <- tempfile(fileext = ".csv")
  write.csv(format(sites[c("site", features, columns)], digits = 17), file, row.names = FALSE)
  file
}

expect_as_command <- function(fit, columns, flags) {
  data <- as_file(columns)
  files <- tempfile(c("theirs", "ours"))
  command("fit", data, "--group site --target Oslo --quiet", flags, "-o", files[1])
  theirs <- read_kindred(files[1])
  by_name <- function(x) if (is.matrix(x)) x[, sort(colnames(x))] else x # a file has no order of classes
  expect_equal(by_name(coef(theirs)), by_name(coef(fit)), tolerance = 1e-6)
  expect_equal(theirs$sources, fit$sources, tolerance = 1e-6)
  expect_close(theirs$model$validation$final, fit$model$validation$final)

  type <- if (fit$family == "multinomial") "class" else "response"
  expected <- as.vector(predict(fit, sites, type))
  expect_close(as.vector(predict(theirs, sites, type)), expected)
  expect_close(read.csv(text = command("predict", write_kindred(fit, files[2]), data))$prediction, expected)
  expect_close(kindred_score(theirs, sites), kindred_score(fit, sites))
}

fit_sites <- function(formula, ...) kindred(formula, sites, group = "site", target = "Oslo", ...)

test_that("every family gives the command's model, and files pass both ways", {
  expect_as_command(
    fit_sites(y ~ a + b + c + d + stage, weights = "w", keep_together = "patient", seed = 3),
    c("y", "stage", "w", "patient"), "--categorical stage --weights w --keep-together patient --seed 3"
  )
  expect_as_command(
    fit_sites(sick ~ a + b + c + d, family = "binomial", time_order = "day"),
    c("sick", "day"), "--family binomial --response sick --time-order day"
  )
  expect_as_command(
    fit_sites(count ~ a + b + c + d + offset(o), family = "poisson", ridge = 0.5),
    c("count", "o"), "--family poisson --response count --offset o --ridge 0.5"
  )
  expect_as_command(
    fit_sites(survival::Surv(days, dead) ~ a + b + c + d),
    c("days", "dead"), "--family cox --response days --event dead"
  )
  expect_as_command(
    fit_sites(kind ~ a + b + c + d, family = "multinomial"), "kind", "--family multinomial --response kind"
  )
  expect_as_command(fit_sites(y ~ a + b + c + d, shape = c(2, 2)), "y", "--shape 2x2")
})

test_that("a comparison has the command's losses", {
  json <- command("compare", as_file("y"), "--group site --target Oslo --method pool --folds 3 --quiet --json")
  losses <- as.double(unlist(regmatches(json, gregexpr('(?<="loss": )[^,]+', json, perl = TRUE))))
  compared <- kindred_compare(y ~ a + b + c + d, sites, site, "Oslo", methods = "pool", folds = 3)
  expect_close(compared$methods$loss, losses)
})

test_that("the command reads the events of a model whose Surv had 1 and 2", {
  sites$status <- sites$dead + 1
  files <- tempfile(c("data", "model", "report"), fileext = c(".csv", ".json", ".html"))
  write.csv(sites[sites$site == "Oslo", c("a", "b", "days", "status")], files[1], row.names = FALSE)
  fit <- unpenalized(survival::Surv(days, event = status) ~ a + b, sites)
  command("report", write_kindred(fit, files[2]), "--test", files[1], "-o", files[3])
  test <- read.csv(files[1])
  expected <- survival::concordance(survival::Surv(days, status) ~ predict(fit, test), test, reverse = TRUE)$concordance
  expect_match(paste(readLines(files[3]), collapse = ""), sprintf("%.3f", expected), fixed = TRUE)
  read <- read_kindred(files[2])
  expect_close(kindred_score(fit, test)["concordance"], expected)
  expect_close(kindred_score(read, test)["concordance"], expected)
  expect_close(kindred_score(read, list(x = test[1:2], y = survival::Surv(test$days, test$status)))[4], expected)
})
