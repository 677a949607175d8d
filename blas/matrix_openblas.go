//go:build cgo && !purego

package blas

/*
#cgo LDFLAGS: -lopenblas

// Declared here because distributions keep OpenBLAS's header in different places.
void openblas_set_num_threads(int);
char *openblas_get_corename(void);

// Only builds with a thread pool have this. They start the pool again if it is ever needed.
int blas_thread_shutdown_(void) __attribute__((weak));

static void useOneThread(void) {
	openblas_set_num_threads(1);
	if (blas_thread_shutdown_) blas_thread_shutdown_();
}
*/
import "C"

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/netlib/blas/netlib"

	"github.com/kindred/kindred/purego"
)

const backend = "openblas"

// OpenBLAS's own threads would compete with the callers' goroutines, and would
// make the order of summation depend on the number of cores. Even unused, they spin
// for their first tenth of a second.
func init() { C.useOneThread() }

func matrixKernels() string { return "OpenBLAS " + C.GoString(C.openblas_get_corename()) }

func gemm(transA, transB bool, alpha float64, a, b blas64.General, beta float64, c blas64.General) {
	if empty(a) || empty(b) { // netlib rejects the strides of empty matrices.
		purego.Gemm(transA, transB, alpha, a, b, beta, c)
		return
	}
	m, k := shape(transA, a)
	netlib.Implementation{}.Dgemm(transpose(transA), transpose(transB), m, c.Cols, k,
		alpha, a.Data, a.Stride, b.Data, b.Stride, beta, c.Data, c.Stride)
}

func syrk(trans bool, alpha float64, a blas64.General, beta float64, c blas64.General) {
	if empty(a) {
		purego.Syrk(trans, alpha, a, beta, c)
		return
	}
	n, k := shape(trans, a)
	netlib.Implementation{}.Dsyrk(blas.Upper, transpose(trans), n, k, alpha, a.Data, a.Stride, beta, c.Data, c.Stride)
}

func transpose(trans bool) blas.Transpose {
	if trans {
		return blas.Trans
	}
	return blas.NoTrans
}
