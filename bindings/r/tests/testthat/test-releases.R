skip_if_not_installed("survival")

releases <- sub("\\.txt$", "", Sys.glob(test_path("releases", "*.txt")))

test_that("every name of every release is still there", {
  expect_gt(length(releases), 0)
  names <- public_names(release_fits())
  for (release in releases) expect_equal(setdiff(readLines(paste0(release, ".txt")), names), character())
})

test_that("the fits that a release saved, and their model files, predict as they did", {
  for (release in releases) {
    saved <- readRDS(paste0(release, ".rds"))
    expect_equal(lapply(saved$fits, predict, saved$rows), saved$predictions)
    expect_equal(lapply(saved$fits, kindred_score, saved$rows), saved$scores)
    for (name in setdiff(names(saved$fits), "terms")) { # a file holds no formula
      predicted <- predict(read_kindred(write_kindred(saved$fits[[name]], tempfile())), saved$rows)
      if (is.matrix(predicted)) predicted <- predicted[, colnames(saved$predictions[[name]])]
      expect_equal(predicted, saved$predictions[[name]])
    }
  }
})
