//go:build cgo && !purego

package openblas

/*
#cgo LDFLAGS: -lopenblas

// Declared here because distributions keep OpenBLAS's header in different places.
void openblas_set_num_threads(int);
int openblas_get_parallel(void);
char *openblas_get_config(void);
char *openblas_get_corename(void);

// Only builds with a thread pool have this. They start the pool again if it is ever needed.
int blas_thread_shutdown_(void) __attribute__((weak));

// Only builds on OpenMP bring these.
int omp_get_max_threads(void) __attribute__((weak));
void omp_set_num_threads(int) __attribute__((weak));

static void useOneThread(void) {
	openblas_set_num_threads(1);
	if (blas_thread_shutdown_) blas_thread_shutdown_();
}

static int onOpenMP(void) { return openblas_get_parallel() == 2 && omp_get_max_threads && omp_set_num_threads; }

static int swapOpenMPThreads(int threads) {
	int before = omp_get_max_threads();
	omp_set_num_threads(threads);
	return before;
}
*/
import "C"

import "runtime"

var (
	// callers holds a token for each call in progress. GOMAXPROCS does not bound those,
	// since a goroutine in C gives up its processor.
	callers = make(chan struct{}, mostCallers(C.GoString(C.openblas_get_config())))

	onOpenMP = C.onOpenMP() != 0
)

// OpenBLAS's own threads would compete with the callers' goroutines, and would
// make the order of summation depend on the number of cores. Even unused, they spin
// for their first tenth of a second.
func init() { C.useOneThread() }

// Core returns the name of the kernels that OpenBLAS has selected for this CPU.
func Core() string { return C.GoString(C.openblas_get_corename()) }

// Do runs call, which uses OpenBLAS, once the library has room for it. It must not be nested.
func Do(call func()) {
	callers <- struct{}{}
	defer func() { <-callers }()
	if onOpenMP { // such a build takes its number of threads from the calling thread, at every call
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		before := C.swapOpenMPThreads(1)
		defer C.swapOpenMPThreads(before)
	}
	call()
}
