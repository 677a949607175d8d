//go:build cgo && !purego

package openblas

/*
#cgo LDFLAGS: -lopenblas
#cgo darwin,arm64 LDFLAGS: -L/opt/homebrew/opt/openblas/lib
#cgo darwin,amd64 LDFLAGS: -L/usr/local/opt/openblas/lib

// Declared here because distributions keep OpenBLAS's header in different places.
void openblas_set_num_threads(int);
int openblas_get_num_threads(void);
int openblas_get_parallel(void);
char *openblas_get_config(void);
char *openblas_get_corename(void);

// OPTIONAL declares find_name, which returns a function that some builds lack, or null.
#ifdef __APPLE__ // whose linker refuses a weak symbol that it cannot find
#include <dlfcn.h>
#define OPTIONAL(result, name, argument) \
	static result (*find_##name(void))(argument) { return dlsym(RTLD_DEFAULT, #name); }
#else
#define OPTIONAL(result, name, argument) \
	result name(argument) __attribute__((weak)); \
	static result (*find_##name(void))(argument) { return name; }
#endif

OPTIONAL(int, blas_thread_shutdown_, void) // a build with a thread pool starts it again if it is ever needed
OPTIONAL(void *, blas_memory_alloc, int)
OPTIONAL(void, blas_memory_free, void *)
OPTIONAL(int, omp_get_max_threads, void)
OPTIONAL(void, omp_set_num_threads, int)

static void endThreads(void) {
	if (find_blas_thread_shutdown_()) find_blas_thread_shutdown_()();
}

// mapBuffers takes that many buffers at once. OpenBLAS keeps them for later calls.
static void mapBuffers(int count) {
	if (count == 0 || !find_blas_memory_alloc() || !find_blas_memory_free()) return;
	void *buffer = find_blas_memory_alloc()(0);
	mapBuffers(count - 1);
	find_blas_memory_free()(buffer);
}

static int (*getOpenMPThreads)(void);
static void (*setOpenMPThreads)(int);

static int findOpenMP(void) {
	getOpenMPThreads = find_omp_get_max_threads();
	setOpenMPThreads = find_omp_set_num_threads();
	return openblas_get_parallel() == 2 && getOpenMPThreads && setOpenMPThreads;
}

static int swapOpenMPThreads(int threads) {
	int before = getOpenMPThreads();
	setOpenMPThreads(threads);
	return before;
}
*/
import "C"

import "runtime"

// onOpenMP says that the build takes its number of threads from the calling thread, at every call.
var onOpenMP = C.findOpenMP() != 0

// Core returns the name of the kernels that OpenBLAS has selected for this CPU.
func Core() string { return C.GoString(C.openblas_get_corename()) }

// Do runs call, which uses OpenBLAS, on one thread, once the library has room for it.
// It must not be nested, and Takes must have accepted the call's matrices.
func Do(call func()) {
	tokens := callers()
	tokens <- struct{}{}
	defer func() { <-tokens }()
	Hold()
	defer Release()
	if onOpenMP {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		before := C.swapOpenMPThreads(1)
		defer C.swapOpenMPThreads(before)
	}
	call()
}

func config() string       { return C.GoString(C.openblas_get_config()) }
func threads() int         { return int(C.openblas_get_num_threads()) }
func setThreads(count int) { C.openblas_set_num_threads(C.int(count)) }
func endThreads()          { C.endThreads() }
func mapBuffers(count int) { C.mapBuffers(C.int(count)) }
