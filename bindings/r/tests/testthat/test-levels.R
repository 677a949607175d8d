towns <- transform(
  sites, town = rep(c("Rome", "Troms\u00f8", "Bern"), length.out = nrow(sites)), l = c > 0,
  arm = factor(ifelse(d > 2, "active", "placebo"), c("placebo", "never", "active"))
)

expect_as_lm <- function(formula, data = towns, ...) {
  expect_close(predict(unpenalized(formula, data, ...), data), fitted(lm(formula, data)))
}

test_that("a logical value is a factor in an interaction", {
  for (formula in list(y ~ l / a, y ~ a:l, y ~ I(b > 0):a, y ~ l:town, y ~ l:I(b > 0) - 1)) expect_as_lm(formula)
  expect_named(coef(unpenalized(y ~ l / a, towns)), c("(Intercept)", "l", "l=FALSE:a", "l:a"))
  expect_named(coef(unpenalized(y ~ l * a, towns)), c("(Intercept)", "l", "a", "l:a"))
})

test_that("without an intercept, each level of the first factor has its own", {
  towns$y <- towns$y + 5
  for (formula in list(y ~ sick + a - 1, y ~ 0 + a + l, y ~ arm * town - 1, y ~ town + sick - 1, y ~ a:sick - 1)) {
    expect_as_lm(formula, towns)
  }
  expect_refusal(kindred(y ~ sick + a - 1, towns, intercept = FALSE), 'first level of "sick"')
  fit <- unpenalized(y ~ sick + a - 1, towns)
  expect_equal(predict(read_kindred(write_kindred(fit, tempfile())), towns), predict(fit, towns))
})

test_that("a term has contrasts where indicators would span more", {
  for (formula in list(y ~ a:b + a:stage, y ~ C(stage, contr.poly, 1) * a)) expect_as_lm(formula, droplevels(towns))
  expect_named(coef(unpenalized(y ~ a:b + a:stage, towns))[-1], c("a:b", "a:stage=II", "a:stage=I"))
})

test_that("a column that is named as categorical is so in an interaction too", {
  fit <- unpenalized(y ~ w * a, towns, categorical = "w")
  expect_close(predict(fit, towns), fitted(lm(y ~ factor(w) * a, towns)))
})

test_that("a label's spelling reaches interactions as it does the main effect", {
  for (formula in list(y ~ town * a, y ~ town:a)) {
    fit <- unpenalized(formula, towns)
    expected <- predict(lm(formula, towns), data.frame(town = c("Rome", "Rome", "Troms\u00f8"), a = 10))
    expect_close(predict(fit, data.frame(town = c("rome", "Rome ", "TROMS\u00d8"), a = 10)), expected)
    expect_refusal(predict(fit, data.frame(town = "Roma", a = 1)), '"Roma"')
    expect_true(is.na(suppressWarnings(predict(fit, data.frame(town = c("Roma", "Rome"), a = 1), missing = "drop")))[1])
    padded <- transform(towns, town = paste0(town, c("", " ")))
    expect_close(coef(unpenalized(formula, padded)), coef(fit))
  }
})

test_that("labels and names of no declared encoding work in interactions, in any locale", {
  expected <- fitted(lm(y ~ town * a, towns))
  for (encoding in c("UTF-8", "latin1")) {
    towns$read <- iconv(towns$town, "UTF-8", encoding, mark = FALSE) # as from read.csv
    fit <- quietly(unpenalized(y ~ read * a, towns))
    expect_true("read=Troms\u00f8:a" %in% names(coef(fit)))
    expect_close(quietly(predict(fit, towns)), expected)
    expect_close(predict(fit, transform(towns, read = town)), expected)
  }
  towns$read <- iconv(towns$town, "UTF-8", "UTF-8", mark = FALSE)
  predicted <- in_new_process({
    Sys.setlocale("LC_ALL", "C")
    names(d)[3] <- rawToChar(as.raw(c(0x62, 0xc3, 0xb8)))
    predict(kindred(y ~ .^2, d, lambda = 1e-9, refine = "none"), d)
  }, d = towns[c("y", "a", "read")])
  expect_close(predicted, expected)
})

test_that("a factor of two levels keeps its reference level", {
  expected <- coef(lm(y ~ a * arm, towns))
  fit <- unpenalized(y ~ a * arm, towns)
  expect_close(coef(fit)[c("(Intercept)", "a", "arm=active", "a:arm=active")], expected)
  lists <- unpenalized(list(x = towns[c("a", "arm")], y = towns$y))
  expect_close(coef(lists)[c("(Intercept)", "a", "arm=active")], coef(lm(y ~ a + arm, towns)))
  expect_equal(predict(read_kindred(write_kindred(lists, tempfile())), towns), predict(lists, towns))
})

test_that("a declared level that the fit's rows lack is predicted as the reference, with a warning", {
  new <- data.frame(a = 1, arm = c("never", "placebo"), stage = c("unused", "III"))
  for (fit in list(unpenalized(y ~ a * arm + stage, towns), unpenalized(list(x = towns[names(new)], y = towns$y)))) {
    warnings <- capture_warnings(predicted <- predict(fit, new))
    expect_match(warnings, '"never" in "arm".*"placebo"|"unused" in "stage".*"III"')
    expect_length(warnings, 2)
    expect_equal(predicted[[1]], predicted[[2]])
    expect_close(is.na(suppressWarnings(predict(fit, new, missing = "drop"))), c(TRUE, FALSE))
  }
})

test_that("terms with a meaning in other packages are refused", {
  skip_if_not_installed("survival")
  for (term in c("ridge(b)", "survival::ridge(b, c)", "pspline(b)", "frailty(patient)", "frailty.gaussian(patient)",
                 "tt(b)", "s(b)", "mgcv::te(b, c)", "cluster(patient)", "a:strata(stage)", "(a || patient)")) {
    expect_refusal(kindred(reformulate(c("a", term), "survival::Surv(days, dead)"), oslo), "formula cannot have")
  }
  smooth <- survival::pspline
  expect_refusal(kindred(y ~ smooth(b), oslo), "penalized term")
  s <- function(x) x^2
  expect_as_lm(y ~ s(a))
})

test_that("na names missing values before a formula computes with them", {
  coded <- blank <- towns
  coded$a[3] <- -999
  coded$town[5] <- "n.d."
  blank$a[3] <- blank$town[5] <- NA
  coded[7, c("a", "b")] <- blank[7, c("a", "b")] <- c(-1, 999) # whose product is no code
  for (formula in list(y ~ a + town, y ~ abs(a) + a:town + a:b)) {
    fit <- quietly(unpenalized(formula, coded, na = c(-999, "n.d."), missing = "drop"))
    expect_close(quietly(predict(fit, coded)), predict(lm(formula, blank), blank))
    clean <- quietly(unpenalized(formula, na.omit(blank)))
    expect_equal(quietly(predict(clean, coded, na = c(-999, "n.d."), missing = "drop")), quietly(predict(fit, coded)))
    expect_equal(quietly(kindred_score(clean, coded, "drop", c(-999, "n.d.")))[["rows"]], nrow(coded) - 2)
  }
  rows <- list(x = coded[c("a", "town")], y = coded$y)
  fit <- quietly(unpenalized(rows, na = c(-999, "n.d."), missing = "drop"))
  read <- read_kindred(write_kindred(fit, tempfile()))
  expect_close(quietly(predict(read, coded)), predict(lm(y ~ a + town, blank), blank))
})

test_that("a column that is text only for a code that na names is numeric", {
  text <- transform(towns, a = replace(format(a, digits = 17), 4, "n.d."))
  expected <- coef(lm(y ~ a + b, towns[-4, ]))
  expect_close(coef(quietly(unpenalized(y ~ a + b, text, na = "n.d.", missing = "drop"))), expected)
  rows <- list(x = text[c("a", "b")], y = text$y)
  expect_close(coef(quietly(unpenalized(rows, na = "n.d.", missing = "drop"))), expected)
})

test_that("NA is a level where addNA has made it one", {
  towns$town[towns$town == "Rome"] <- NA
  expect_as_lm(y ~ addNA(town) * a, towns)
})

test_that("the label NA can be kept", {
  towns$town[towns$town == "Rome"] <- "NA"
  expect_refusal(unpenalized(y ~ town * a, towns), 'na="not:NA"')
  expect_as_lm(y ~ town * a, towns, na = "not:NA")
  fit <- unpenalized(town ~ a, towns, family = "multinomial", na = "not:NA")
  expect_setequal(colnames(coef(fit)), towns$town)
})
