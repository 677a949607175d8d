skip_if_not(Sys.info()[["sysname"]] == "Linux")

status <- function(field) as.double(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE)))

test_that("an interrupt stops a fit, and the session goes on", {
  outcome <- in_new_process({
    x <- matrix(sin(seq_len(3e5)^2), 1000)
    rows <- list(x = x, y = x[, 1] > x[, 2])
    kindred_version()
    system(sprintf("(sleep 0.2 && kill -INT %d)", Sys.getpid()), wait = FALSE)
    stopped <- tryCatch( # uninterrupted, this would outlast the process's time limit
      kindred_compare(rows, rep(list(rows), 50), "binomial", folds = 500, threads = 1),
      interrupt = function(condition) "interrupted"
    )
    list(stopped, coef(kindred(target)))
  }, target = dataset("Oslo"))
  expect_equal(outcome, list("interrupted", coef(kindred(dataset("Oslo")))))
})

test_that("a forked child fits, after its parent has", {
  expected <- coef(fit_lists())
  expect_equal(parallel::mclapply(1:2, function(i) coef(fit_lists()), mc.cores = 2), list(expected, expected))
})

test_that("a double matrix is not copied", {
  x <- matrix(sin(seq_len(1e6)^2), 1e4)
  named <- x
  colnames(named) <- paste0("v", 1:100) # R may now keep it as a wrapper of x
  for (x in list(x, named)) {
    before <- gc(reset = TRUE, full = FALSE)["Vcells", "used"]
    predict(kindred(list(x = x, y = x[, 1]), lambda = 1, lambda_q = 0, tau = 0), x)
    expect_lt(gc(full = FALSE)["Vcells", "max used"] - before, length(x) / 2)
  }
})

test_that("a thousand fits, and as many refusals, leak no memory and no thread", {
  request <- list(
    tables = list(list(x = list(layout = "columns", dims = c(50, 4), values = dataset("Oslo")$x), response = oslo$y)),
    options = list(lambda = 1, lambda_q = 0, tau = 0)
  )
  growth <- in_new_process({
    Sys.setenv(GOMEMLIMIT = "16MiB") # so that Go's heap has soon reached its size
    use <- function(times) {
      for (i in seq_len(times)) {
        kindred:::run("fit", request)
        tryCatch(kindred:::run("fit"), error = identity)
      }
      gc()
      c(kilobytes = status("VmRSS"), threads = status("Threads"))
    }
    before <- use(500)
    use(1000) - before
  }, request = request, status = `environment<-`(status, baseenv()))
  expect_lt(growth[["kilobytes"]], 8000) # each result takes at least 16
  expect_lt(growth[["threads"]], 10)
})

test_that("a fit leaves R's random numbers alone", {
  before <- .Random.seed
  fit_lists()
  expect_identical(.Random.seed, before)
})

test_that("the package has the licences of what is linked in", {
  notices <- readLines(system.file("go", "libkindred.NOTICES", package = "kindred", mustWork = TRUE))
  expect_true(any(grepl("The Gonum Authors", notices, useBytes = TRUE)))
})
