/*
 * The C interface to kindred, on which the Python and R packages are built. build.sh makes the library.
 * It serves those two packages, and may change along with them.
 *
 * Everything is a job: an operation, a request and a result.
 *
 *     kindred_job *job = kindred_start("fit", &request);
 *     while (kindred_wait(job, 50) == KINDRED_RUNNING)
 *         if (interrupted()) kindred_cancel(job);
 *     use(kindred_result(job));
 *     kindred_free(job);
 *
 * The library keeps nothing for its caller: a model is the bytes of its file, which each request carries.
 * Jobs may run at once. No function calls back, and none runs Go on the caller's thread.
 *
 * Load the library with dlopen(RTLD_NOW | RTLD_LOCAL) when it is first needed, and never unload it.
 * Go's runtime does not survive a fork, so on Linux the first job in a forked child loads a fresh copy
 * of the library. Elsewhere, or if that fails, the job ends as KINDRED_BROKEN and says why.
 */
#ifndef KINDRED_H
#define KINDRED_H

#include <stdint.h>

/* ---- Values ---- */

enum kindred_type {
	KINDRED_DOUBLES = 1, /* double; NaN is a missing value */
	KINDRED_INT32S = 2,  /* int32_t; INT32_MIN is a missing value, as in R */
	KINDRED_INT64S = 3,  /* int64_t */
	KINDRED_BYTES = 4,   /* unsigned char */
	KINDRED_STRINGS = 5, /* const char *, in UTF-8; NULL is a missing value */
	KINDRED_LIST = 6     /* kindred_value */
};

/*
 * A value is an array. A single number or string is an array of one, and a truth value is the number 0 or 1.
 * A request may give numbers in any of the three types, but only doubles and int32 indices are used in place.
 * A result has only doubles, bytes, strings and lists.
 */
typedef struct kindred_value {
	const char *name; /* within its list, or NULL */
	int32_t type;     /* a kindred_type */
	int32_t single;   /* in a result, 1 if it is one number or string by nature; a request's is not read */
	int64_t length;
	const void *data;
} kindred_value;

/* ---- Jobs ---- */

enum kindred_status {
	KINDRED_RUNNING = 0,
	KINDRED_DONE = 1,
	KINDRED_REFUSED = 2,   /* the data or the options are at fault */
	KINDRED_CANCELLED = 3,
	KINDRED_BROKEN = 4     /* a bug, or a process in which the library cannot run */
};

typedef struct kindred_job kindred_job;

/*
 * Starts an operation on a thread of its own. The request is a list. It, the operation's name and all that
 * they point to are borrowed until the job has ended, and are never changed. Returns NULL only for lack of memory.
 */
kindred_job *kindred_start(const char *operation, const kindred_value *request);

/* Waits until the job has ended, for at most that long, and returns its kindred_status. */
int kindred_wait(kindred_job *job, int milliseconds);

/* Returns a rough share of the work done, from 0 to 1. */
double kindred_progress(kindred_job *job);

/* Asks the job to stop, and returns at once. It stops after the step in hand, usually within milliseconds. */
void kindred_cancel(kindred_job *job);

/*
 * Returns the result, a list that lasts until kindred_free, or NULL while the job runs. It has "error", a string,
 * unless the status is KINDRED_DONE. It may have "warnings", strings, whatever the status.
 */
const kindred_value *kindred_result(kindred_job *job);

/* Cancels the job, waits for its end, and frees it with its result. */
void kindred_free(kindred_job *job);

/*
 * ---- Operations ----
 *
 * Members of a request may be left out, and one with an unknown name is an error. A result leaves out what does
 * not apply. Where a list stands for a Go struct, its members are the fields in snake case: lambda_q for LambdaQ.
 *
 * "version"   -> version, backend ("openblas" or "purego"), kernels, and a notice for the user if OpenBLAS was missing
 *
 * "families"  -> numbers, counts, labels: the names of the families whose responses are such. Counts are numbers too.
 *
 * "roles"     -> names, kinds, needs: for each role that a table's column can have, its member of a table; whether it
 *             has "numbers", "times", or labels (any other kind); and the rows that need it: those to "predict" (and so all),
 *             to "score" or to "fit", or only the target's, to "split"
 *
 * "fit"       tables, spec, options, names -> file (bytes), and all that "describe" gives
 *
 * "describe"  file -> model, input, columns
 *     model    core.Model: family, features, coef, intercept, classes (each with label, coef, intercept), shape,
 *              intervals (level, estimate, lower, upper), lambda, lambda_q, tau, datasets (each with name, rows,
 *              distance, selected, ...), validation (final, target_alone, curve, ...), options and so on
 *     input    prepare.Preprocessing: response, classes (a binomial's labels of 0 and 1), categorical, named, ...
 *     columns  the names of the columns that a prediction reads: numeric features, and then categorical ones
 *
 * "predict"   file, table, link, times, missing -> values, classes, columns
 *     values   for each row the mean response, a cox model's relative risk, or with link the linear predictor.
 *              For multinomial it is the likeliest class's place in classes, from 0. NaN marks a row left out.
 *     columns  a list with the probabilities (or link) of each class, or the survival beyond each of times
 *
 * "summary"   file -> text, and summary: what `kindred fit --json` prints, as lists, with NaN for null
 *
 * "score"     file, table, missing -> rows, loss (mean, std_err), agreement (concordance or accuracy, or NaN)
 *
 * "report"    file, and for held-out rows table, missing -> html
 *
 * "compare"   tables, spec, options, names, methods, and table to score in place of folds
 *             -> text, and comparison: what `kindred compare --json` prints, as lists
 *
 * "names"     labels (strings) -> for each, clean: as a model keeps it; and folded: the same for all its spellings
 *
 * "classes"   labels, na -> keys: the same for all spellings of a class, or "" for a missing value
 *
 * "levels"    labels, levels, na -> levels: for each label of a categorical column, the one of the given
 *             levels that it spells, or else its own, or "" for a missing value
 *
 * "gaps"      labels, na -> words: those of the labels that mean a missing value in a column of numbers
 *
 * "save"      file, path: writes any bytes as the command writes its output, so that a failure leaves an earlier file intact
 *
 * ---- Members of requests ----
 *
 * file      the bytes of a model file
 * tables    a list of tables: the target and then the sources, or one table that has a group
 * spec      study.Spec, less the names of columns: family, target, positive, categorical, shape (two numbers),
 *           match_features, missing, threads, and lists of named numbers: dataset_weights, source_lambda_q,
 *           penalty_factors; and reference, a list of named strings: the baseline levels of categorical columns
 * options   core.Options: method, lambda, lambda_q, tau (each left out to tune it), refine, dense, intervals,
 *           contributions, ties, use, ridge, penalty_factors, no_intercept, no_standardize, validate_all_rows,
 *           solver, tol, max_iter, folds, seed, no_check
 * na        any request with a table: more spellings of a missing value, as strings. New rows have the fit's too.
 * names     a list of what the model file calls the roles' columns, such as response = "price". The command looks
 *           for these in a file. They default to y, and to the other roles' own names.
 * terms     any request: a list that gives the caller's names for settings, such as weights = "sample_weight". Messages
 *           otherwise say keep_together and missing="drop". Jobs that run at once should give the same terms.
 *           Messages count rows from 1.
 *
 * A table is a list of:
 *
 * name      the dataset's; by default target, source1, source2 and so on
 * x         a matrix of features
 * features  the names of x's columns. Without them x has x1, x2 and so on, or in a prediction the model's own.
 * columns   a list of named columns, which are further features, as in a data frame. A fit takes those that
 *           are not numbers as categorical. Beside an x without names, all must be categorical.
 * response, weights and any other of the "roles"
 *           a column each. All of a fit's tables must have the same ones, though a source may lack those to "split".
 *
 * A column is numbers, or strings, or a list of codes (numbers from 0; a negative one is missing) and levels (strings).
 * Labels are read as in a file, so "NA" and "" are missing, and "TRUE" counts as 1.
 *
 * A matrix is a list of:
 *
 * layout    "rows" (C's order), "columns" (Fortran's and R's), "csr" or "csc"
 * dims      its rows and columns; or for a dense array whose rows are matrices, which gives low rank, three sizes
 * values
 * starts, indices
 *           if it is sparse: as SciPy's indptr and indices, or a dgCMatrix's p and i. Indices rise within a row or column.
 *
 * "rows" and "csr" are used in place, unless they have missing values, or their rows or columns must be rearranged.
 * Anything else is copied once.
 */

#endif
