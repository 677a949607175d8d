# Times glmnet, and kindred's R package, for the speed benchmark. The protocol is described in peer.go.
suppressPackageStartupMessages(library(glmnet))

args <- commandArgs(trailingOnly = TRUE)
task <- args[1]
folder <- args[2]
threads <- as.integer(args[3])
setting <- args[4]

read <- function(name) {
  path <- file.path(folder, name)
  readBin(path, "double", file.size(path) / 8, endian = "little")
}

shape <- read("shape")
y <- read("y")
events <- read("events")
if (length(events) > 0) y <- survival::Surv(y + (min(y) == 0), events) # glmnet refuses a time of 0
x <- if (file.exists(file.path(folder, "index"))) {
  Matrix::sparseMatrix(j = read("index"), p = read("start"), x = read("x"), dims = shape, index1 = FALSE)
} else {
  matrix(read("x"), shape[1], shape[2], byrow = TRUE)
}

if (task == "cv") {
  if (threads > 1) doMC::registerDoMC(threads)
  run <- function() cv.glmnet(x, y, nfolds = 5, type.gaussian = setting, parallel = threads > 1)
} else if (task == "kindred") {
  library(kindred, lib.loc = file.path(dirname(folder), "r")) # where the benchmark has installed it
  datasets <- lapply(split(seq_along(y), read("groups")), function(rows) list(x = x[rows, ], y = y[rows]))
  run <- function() kindred(datasets[[1]], datasets[-1], threads = threads)
} else if (task == "real") {
  run <- function() cv.glmnet(x, y, family = setting, nfolds = 5)
} else {
  glmnet.control(fdev = 0, devmax = 1) # so that the path does not stop early
  lambdas <- read("lambdas")
  run <- switch(task,
    gaussian = function() glmnet(x, y, "gaussian", lambda = lambdas, standardize = FALSE, type.gaussian = setting),
    binomial = function() glmnet(x, y, "binomial", lambda = lambdas, standardize = FALSE, type.logistic = setting),
    function() glmnet(x, y, task, lambda = lambdas, standardize = FALSE)
  )
}

set.seed(1)
requests <- file("stdin", "r")
cat("0\n")
while (length(readLines(requests, 1)) > 0) {
  start <- Sys.time()
  fit <- run()
  cat(as.double(Sys.time() - start, units = "secs"), "\n", sep = "")
}
if (!task %in% c("cv", "real", "kindred")) {
  parts <- switch(task, multinomial = coef(fit), cox = list(rep(0, length(fit$lambda)), coef(fit)), list(coef(fit)))
  writeBin(as.vector(as.matrix(do.call(rbind, parts))), file.path(folder, "fits"), endian = "little")
}
