#include "values.h"

#include <string.h>

static SEXP keep(SEXP x, SEXP owner) {
	SETCDR(owner, Rf_cons(x, CDR(owner)));
	return x;
}

static void *allocate(R_xlen_t count, size_t size, SEXP owner) { return RAW(keep(Rf_allocVector(RAWSXP, count * size), owner)); }

static kindred_value borrow_value(SEXP x, SEXP owner);

// Text of no declared encoding goes as it is, because in the C locale R would turn UTF-8 into escapes.
static const char *borrow_text(SEXP text, SEXP owner) {
	if (text == NA_STRING) return NULL;
	if (Rf_getCharCE(text) == CE_LATIN1) text = keep(Rf_mkCharCE(Rf_translateCharUTF8(text), CE_UTF8), owner);
	return CHAR(text);
}

static kindred_value borrow_strings(SEXP x, SEXP owner) {
	R_xlen_t length = XLENGTH(x);
	const char **strings = allocate(length, sizeof *strings, owner);
	for (R_xlen_t i = 0; i < length; i++) strings[i] = borrow_text(STRING_ELT(x, i), owner);
	return (kindred_value){.type = KINDRED_STRINGS, .length = length, .data = strings};
}

// Members that are NULL are left out.
static kindred_value borrow_list(SEXP x, SEXP owner) {
	kindred_value *members = allocate(XLENGTH(x), sizeof *members, owner);
	SEXP names = PROTECT(Rf_getAttrib(x, R_NamesSymbol));
	R_xlen_t length = 0;
	for (R_xlen_t i = 0; i < XLENGTH(x); i++) {
		if (Rf_isNull(VECTOR_ELT(x, i))) continue;
		members[length] = borrow_value(VECTOR_ELT(x, i), owner);
		members[length++].name = Rf_isNull(names) ? NULL : borrow_text(STRING_ELT(names, i), owner);
	}
	UNPROTECT(1);
	return (kindred_value){.type = KINDRED_LIST, .length = length, .data = members};
}

static kindred_value borrow_value(SEXP x, SEXP owner) {
	switch (TYPEOF(x)) {
	case REALSXP:
		return (kindred_value){.type = KINDRED_DOUBLES, .length = XLENGTH(x), .data = REAL_RO(x)};
	case INTSXP:
		return (kindred_value){.type = KINDRED_INT32S, .length = XLENGTH(x), .data = INTEGER_RO(x)};
	case LGLSXP:
		return (kindred_value){.type = KINDRED_INT32S, .length = XLENGTH(x), .data = LOGICAL_RO(x)};
	case RAWSXP:
		return (kindred_value){.type = KINDRED_BYTES, .length = XLENGTH(x), .data = RAW_RO(x)};
	case STRSXP:
		return borrow_strings(x, owner);
	case VECSXP:
		return borrow_list(x, owner);
	default:
		Rf_error("kindred cannot take a value of type %s", Rf_type2char(TYPEOF(x)));
	}
}

const kindred_value *borrow_request(SEXP x, SEXP owner) {
	kindred_value *request = allocate(1, sizeof *request, owner);
	*request = borrow_value(keep(x, owner), owner);
	return request;
}

static SEXP copy_text(const char *text) { return text ? Rf_mkCharCE(text, CE_UTF8) : NA_STRING; }

static SEXP copy_list(const kindred_value *members, R_xlen_t length) {
	SEXP list = PROTECT(Rf_allocVector(VECSXP, length));
	for (R_xlen_t i = 0; i < length; i++) SET_VECTOR_ELT(list, i, copy_value(&members[i]));
	if (length > 0 && members[0].name) {
		SEXP names = PROTECT(Rf_allocVector(STRSXP, length));
		for (R_xlen_t i = 0; i < length; i++) SET_STRING_ELT(names, i, copy_text(members[i].name));
		Rf_setAttrib(list, R_NamesSymbol, names);
		UNPROTECT(1);
	}
	UNPROTECT(1);
	return list;
}

SEXP copy_value(const kindred_value *value) {
	R_xlen_t length = value->length;
	SEXP x;
	switch (value->type) {
	case KINDRED_DOUBLES:
		x = Rf_allocVector(REALSXP, length);
		const double *from = value->data;
		double *to = REAL(x);
		for (R_xlen_t i = 0; i < length; i++) to[i] = ISNAN(from[i]) ? NA_REAL : from[i];
		return x;
	case KINDRED_BYTES:
		x = Rf_allocVector(RAWSXP, length);
		if (length > 0) memcpy(RAW(x), value->data, length);
		return x;
	case KINDRED_STRINGS:
		x = PROTECT(Rf_allocVector(STRSXP, length));
		for (R_xlen_t i = 0; i < length; i++) SET_STRING_ELT(x, i, copy_text(((const char *const *)value->data)[i]));
		UNPROTECT(1);
		return x;
	default:
		return copy_list(value->data, length);
	}
}
