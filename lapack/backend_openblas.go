//go:build cgo && !purego

package lapack

/*
#cgo LDFLAGS: -llapacke -lopenblas

int LAPACKE_dpotrf_work(int layout, char uplo, int n, double *a, int lda);
*/
import "C"

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/netlib/lapack/lapacke"
)

// cholesky factors the upper triangle as the lower one of a column-major matrix. netlib offers
// only the row-major call, whose two transposed copies take longer than the factorization.
func cholesky(a blas64.General) bool {
	const columnMajor = 102
	return C.LAPACKE_dpotrf_work(columnMajor, 'L', C.int(a.Rows), (*C.double)(&a.Data[0]), C.int(a.Stride)) == 0
}

// workspace has the methods of purego.Workspace, for matrices that are not empty.
type workspace struct {
	work  []float64
	iwork []int32
	input []float64 // the SVD's matrix, kept for a second attempt
}

// SVD tries divide and conquer, which is the faster, and then QR iteration,
// which converges on more matrices.
func (w *workspace) SVD(a blas64.General, s []float64, u, vt blas64.General) bool {
	w.input = w.input[:0]
	for i := range a.Rows {
		w.input = append(w.input, row(a, i)...)
	}
	if w.divideAndConquer(a, s, u, vt) {
		return true
	}
	a.Data, a.Stride = w.input, a.Cols
	return w.iterateQR(a, s, u, vt)
}

func (w *workspace) divideAndConquer(a blas64.General, s []float64, u, vt blas64.General) bool {
	job, ldu, ldvt := svdJob(a, u, vt)
	w.iwork = resize(w.iwork, 8*len(s))
	return w.run(func(work []float64, size int) bool {
		return lapacke.Dgesdd(job, a.Rows, a.Cols, a.Data, a.Stride,
			s, u.Data, ldu, vt.Data, ldvt, work, size, w.iwork)
	})
}

func (w *workspace) iterateQR(a blas64.General, s []float64, u, vt blas64.General) bool {
	job, ldu, ldvt := svdJob(a, u, vt)
	return w.run(func(work []float64, size int) bool {
		return lapacke.Dgesvd(job, job, a.Rows, a.Cols, a.Data, a.Stride,
			s, u.Data, ldu, vt.Data, ldvt, work, size)
	})
}

// svdJob returns LAPACK's code for the outputs that are wanted, and their strides.
func svdJob(a, u, vt blas64.General) (job byte, ldu, ldvt int) {
	if u.Data == nil {
		// Row-major LAPACKE checks the strides even of outputs that it does not compute.
		return 'N', a.Cols, a.Cols
	}
	return 'S', u.Stride, vt.Stride
}

// Eigen leaves the eigenvectors in the columns of a.
func (w *workspace) Eigen(a blas64.General, values []float64) bool {
	w.iwork = resize(w.iwork, 3+5*a.Rows)
	return w.run(func(work []float64, size int) bool {
		return lapacke.Dsyevd('V', 'U', a.Rows, a.Data, a.Stride, values, work, size, w.iwork, len(w.iwork))
	})
}

// run asks a LAPACK routine how much scratch memory it wants, then calls it
// with exactly that much, so that its blocking is independent of earlier calls.
func (w *workspace) run(routine func(work []float64, size int) bool) bool {
	w.work = resize(w.work, 1)
	if !routine(w.work, -1) {
		return false
	}
	w.work = resize(w.work, int(w.work[0]))
	return routine(w.work, len(w.work))
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
