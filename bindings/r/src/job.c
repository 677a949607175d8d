// Runs one job of the Go library. Go works on threads of its own, so an interrupt or an error in R unwinds none of its frames.
#include "values.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>
#include <dlfcn.h>

// How soon an interrupt is noticed, and how long the job then has to stop before R goes on without it.
enum { poll_milliseconds = 50, patience_milliseconds = 300 };

static struct {
	kindred_job *(*start)(const char *, const kindred_value *);
	int (*wait)(kindred_job *, int);
	double (*progress)(kindred_job *);
	void (*cancel)(kindred_job *);
	const kindred_value *(*result)(kindred_job *);
	void (*free)(kindred_job *);
} go;

static void find(void *library, const char *name, void *function) {
	if (!(*(void **)function = dlsym(library, name))) Rf_error("kindred's library lacks %s; install the package again", name);
}

static void load(const char *path) {
	void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
	if (!library) Rf_error("kindred could not load its library: %s", dlerror());
	find(library, "kindred_start", &go.start);
	find(library, "kindred_wait", &go.wait);
	find(library, "kindred_progress", &go.progress);
	find(library, "kindred_cancel", &go.cancel);
	find(library, "kindred_result", &go.result);
	find(library, "kindred_free", &go.free);
}

typedef struct {
	kindred_job *job;
	SEXP on_progress;
} running;

static SEXP await_result(void *argument) {
	running *r = argument;
	while (go.wait(r->job, poll_milliseconds) == KINDRED_RUNNING) {
		R_CheckUserInterrupt();
		if (Rf_isNull(r->on_progress)) continue;
		SEXP fraction = PROTECT(Rf_ScalarReal(go.progress(r->job)));
		Rf_eval(PROTECT(Rf_lang2(r->on_progress, fraction)), R_BaseEnv);
		UNPROTECT(2);
	}
	return copy_value(go.result(r->job));
}

// The jobs not yet freed, after a head that R preserves. Each is an external pointer that protects all it has borrowed.
static SEXP jobs;

// A job's tag says that nobody waits for it. One that was interrupted within a long step, such as a decomposition,
// ends in the background, and is freed by a later call.
static void free_abandoned(void) {
	for (SEXP before = jobs; CDR(before) != R_NilValue;) {
		SEXP handle = CADR(before);
		kindred_job *job = R_ExternalPtrAddr(handle);
		if (Rf_isNull(R_ExternalPtrTag(handle)) || go.wait(job, 0) == KINDRED_RUNNING) {
			before = CDR(before);
			continue;
		}
		go.free(job);
		SETCDR(before, CDDR(before));
	}
}

// Runs however await_result ends.
static void end_job(void *handle, Rboolean jumping) {
	if (jumping) {
		go.cancel(R_ExternalPtrAddr(handle));
		go.wait(R_ExternalPtrAddr(handle), patience_milliseconds);
	}
	R_SetExternalPtrTag(handle, R_NameSymbol);
	free_abandoned();
}

static SEXP run_job(SEXP library, SEXP operation, SEXP request, SEXP on_progress) {
	if (!go.free) load(Rf_translateChar(Rf_asChar(library)));
	// All that can raise an error comes before the job starts.
	SEXP owner = PROTECT(Rf_list1(operation));
	SEXP entry = PROTECT(Rf_list1(R_MakeExternalPtr(NULL, R_NilValue, owner)));
	SEXP continuation = PROTECT(R_MakeUnwindCont());
	running r = {go.start(CHAR(STRING_ELT(operation, 0)), borrow_request(request, owner)), on_progress};
	if (!r.job) Rf_error("kindred has no memory to start");

	R_SetExternalPtrAddr(CAR(entry), r.job);
	SETCDR(entry, CDR(jobs));
	SETCDR(jobs, entry);
	SEXP result = R_UnwindProtect(await_result, &r, end_job, CAR(entry), continuation);
	UNPROTECT(3);
	return result;
}

attribute_visible void R_init_kindred(DllInfo *dll) {
	static const R_CallMethodDef routines[] = {{"run_job", (DL_FUNC)&run_job, 4}, {NULL, NULL, 0}};
	R_registerRoutines(dll, NULL, routines, NULL, NULL);
	R_useDynamicSymbols(dll, FALSE);
	R_PreserveObject(jobs = Rf_list1(R_NilValue));
}
