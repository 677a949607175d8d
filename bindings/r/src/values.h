// R's objects as the library's values, and back. Both functions may raise an R error.
#define R_NO_REMAP
#include <Rinternals.h>

#include "kindred.h"

// Returns a value that points into x. It lasts as long as the owner, a pairlist to which x and all new memory are added.
const kindred_value *borrow_request(SEXP x, SEXP owner);

// Returns a copy of a result, with NA for NaN.
SEXP copy_value(const kindred_value *value);
