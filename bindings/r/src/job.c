// Runs one job of the Go library. Go works on threads of its own, so an interrupt or an error in R unwinds none of its frames.
#include "values.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>
#include <dlfcn.h>

// How soon an interrupt is noticed.
enum { poll_milliseconds = 50 };

static struct {
	kindred_job *(*start)(const char *, const kindred_value *);
	int (*wait)(kindred_job *, int);
	double (*progress)(kindred_job *);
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

// Runs however await_result ends, so the job has stopped before R may free what it borrowed.
static void end_job(void *job, Rboolean jumping) {
	(void)jumping;
	go.free(job);
}

static SEXP run_job(SEXP library, SEXP operation, SEXP request, SEXP on_progress) {
	if (!go.free) load(Rf_translateChar(Rf_asChar(library)));
	kindred_value borrowed = borrow_value(request);
	SEXP continuation = PROTECT(R_MakeUnwindCont());
	running r = {go.start(CHAR(Rf_asChar(operation)), &borrowed), on_progress};
	if (!r.job) Rf_error("kindred has no memory to start");
	SEXP result = R_UnwindProtect(await_result, &r, end_job, r.job, continuation);
	UNPROTECT(1);
	return result;
}

attribute_visible void R_init_kindred(DllInfo *dll) {
	static const R_CallMethodDef routines[] = {{"run_job", (DL_FUNC)&run_job, 4}, {NULL, NULL, 0}};
	R_registerRoutines(dll, NULL, routines, NULL, NULL);
	R_useDynamicSymbols(dll, FALSE);
}
