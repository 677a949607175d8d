# The Go library goes beside libs, since R does not load it: job.c does, on first use.
install <- function(files, folder) {
  folder <- file.path(R_PACKAGE_DIR, folder)
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  stopifnot(file.copy(files, folder, overwrite = TRUE))
}
install(c(paste0("kindred", SHLIB_EXT), Sys.glob("symbols.rds")), paste0("libs", R_ARCH))
install(c("libkindred.so", Sys.glob("libkindred.NOTICES")), "go")
