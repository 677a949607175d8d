# scripts/test-r.sh names an interpreter that has the Python package.
skip_if(Sys.getenv("KINDRED_PYTHON") == "", "KINDRED_PYTHON does not name an interpreter")

test_that("Python fits the same model, and files pass both ways", {
  d <- sites[c("site", features, "stage", "sick")]
  fit <- kindred(sick ~ ., d, group = site, target = "Oslo", family = "binomial")
  files <- tempfile(c("data", "ours", "theirs"))
  write.csv(format(d, digits = 17), files[1], row.names = FALSE)
  write_kindred(fit, files[2])
  script <- "
import sys, pandas, kindred
data, ours, theirs = sys.argv[1:]
X = pandas.read_csv(data)
y, site = X.pop('sick'), X.pop('site')
kindred.TransferClassifier(target='Oslo').fit(X, y, groups=site).save(theirs)
print(*kindred.load(ours).predict_proba(X)[:, 1], sep='\\n')"
  predicted <- system2(Sys.getenv("KINDRED_PYTHON"), c("-c", shQuote(script), files), stdout = TRUE)
  expect_close(as.double(predicted), predict(fit, d, "response"))
  expect_close(coef(read_kindred(files[3])), coef(fit))
  expect_equal(predict(read_kindred(files[3]), d, "class"), predict(fit, d, "class"))
})
