# A table of three sites. Oslo and Bergen share their coefficients, and Turku has the opposite ones.
sites <- local({
  set.seed(1)
  site <- rep(c("Oslo", "Bergen", "Turku"), c(50, 90, 90))
  n <- length(site)
  d <- data.frame(site, a = rnorm(n), b = rnorm(n), c = rnorm(n), d = runif(n, 1, 3))
  d$stage <- factor(sample(c("I", "II", "III"), n, TRUE), c("III", "unused", "II", "I"))
  eta <- ifelse(site == "Turku", -1, 1) * (d$a - d$b / 2 + (d$stage == "II") / 2)
  cbind(
    d, y = eta + rnorm(n), sick = ifelse(eta + rlogis(n) > 0, "yes", "no"), count = rpois(n, d$d * exp(eta / 2)),
    days = rexp(n, exp(eta)), dead = rbinom(n, 1, 0.8),
    kind = cut(eta + rlogis(n), c(-Inf, -1, 1, Inf), c("u", "t", "s")),
    w = sample(3, n, TRUE), o = log(d$d), patient = paste0("p", (seq_len(n) + 1) %/% 2), day = sample(n)
  )
})
oslo <- sites[sites$site == "Oslo", ]
features <- c("a", "b", "c", "d")

dataset <- function(site, as = as.matrix, y = "y") {
  rows <- sites[sites$site == site, ]
  list(x = as(rows[features]), y = rows[[y]])
}

fit_lists <- function(as = as.matrix, y = "y", ...) {
  kindred(dataset("Oslo", as, y), sapply(c("Bergen", "Turku"), dataset, as, y, simplify = FALSE), ...)
}

# With no penalty and no source, a fit is that of lm, glm or coxph.
unpenalized <- function(...) kindred(..., lambda = 1e-9, lambda_q = 0, tau = 0)

expect_close <- function(object, expected) {
  testthat::expect_equal(object, expected, tolerance = 1e-6, ignore_attr = TRUE)
}

quietly <- function(value) suppressWarnings(value, classes = "kindred_warning")

expect_refusal <- function(object, regexp) testthat::expect_error(object, regexp, class = "kindred_error")

# Runs code in a new R process, and returns its value.
in_new_process <- function(code, ...) {
  files <- tempfile(c("code", "value"))
  saveRDS(list(code = substitute(code), data = list(...)), files[1])
  script <- "library(kindred); f <- commandArgs(TRUE); job <- readRDS(f[1]); saveRDS(eval(job$code, job$data), f[2])"
  output <- system2(file.path(R.home("bin"), "Rscript"), c("--default-packages=stats", "-e", shQuote(script), files),
                    stdout = TRUE, stderr = TRUE, timeout = 120)
  if (!file.exists(files[2])) stop(paste(output, collapse = "\n"))
  readRDS(files[2])
}
