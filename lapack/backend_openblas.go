//go:build cgo && !purego

package lapack

/*
#cgo !darwin LDFLAGS: -llapacke -lopenblas

// Homebrew's OpenBLAS has LAPACKE inside it. Package openblas links it.

int LAPACKE_dpotrf_work(int layout, char uplo, int n, double *a, int lda);
int LAPACKE_dsyevd_work(int layout, char jobz, char uplo, int n, double *a, int lda, double *w,
	double *work, int lwork, int *iwork, int liwork);
*/
import "C"

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/netlib/lapack/lapacke"

	"github.com/kindred/kindred/internal/sys/openblas"
	"github.com/kindred/kindred/purego"
)

// columnMajor is the layout in which symmetric matrices go to LAPACKE. netlib offers only the
// row-major calls, whose two transposed copies take longer than a Cholesky factorization.
const columnMajor = 102

// mostEntries bounds a spectral decomposition. LAPACK works out its scratch memory, a little over
// four times the matrix at most, in 32 bits and without a check.
const mostEntries = math.MaxInt32 / 5

// decomposes reports whether LAPACK can find the spectrum of a.
func decomposes(a blas64.General) bool { return openblas.Takes(a) && a.Rows*a.Cols <= mostEntries }

// cholesky factors the upper triangle as the lower one of a column-major matrix.
func cholesky(a blas64.General) (ok bool) {
	if !openblas.Takes(a) {
		return purego.Cholesky(a)
	}
	openblas.Do(func() {
		ok = C.LAPACKE_dpotrf_work(columnMajor, 'L', C.int(a.Rows), first(a.Data), C.int(a.Stride)) == 0
	})
	return ok
}

// workspace has the methods of purego.Workspace, for matrices that are not empty.
type workspace struct {
	work  []float64
	iwork []int32
	input []float64 // the SVD's matrix, kept for a second attempt

	inGo purego.Workspace // for what LAPACK cannot count, or is slower at
}

// SVD tries divide and conquer, which is the faster, and then QR iteration,
// which converges on more matrices.
func (w *workspace) SVD(a blas64.General, s []float64, u, vt blas64.General) bool {
	if !decomposes(a) || u.Data != nil && !openblas.Takes(u, vt) {
		return w.inGo.SVD(a, s, u, vt)
	}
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

// smallOrder is the largest at which the overhead of LAPACK's inner calls makes Go's eigendecomposition the faster.
const smallOrder = 25

// Eigen leaves the eigenvectors in LAPACK's columns, which are the rows of a.
func (w *workspace) Eigen(a blas64.General, values []float64) bool {
	if a.Rows <= smallOrder || !decomposes(a) {
		return w.inGo.Eigen(a, values)
	}
	w.iwork = resize(w.iwork, 3+5*a.Rows)
	return w.run(func(work []float64, size int) bool {
		return C.LAPACKE_dsyevd_work(columnMajor, 'V', 'U', C.int(a.Rows), first(a.Data), C.int(a.Stride), first(values),
			first(work), C.int(size), (*C.int)(&w.iwork[0]), C.int(len(w.iwork))) == 0
	})
}

// run asks a LAPACK routine how much scratch memory it wants, then calls it
// with exactly that much, so that its blocking is independent of earlier calls.
func (w *workspace) run(routine func(work []float64, size int) bool) (ok bool) {
	openblas.Do(func() {
		if w.work = resize(w.work, 1); routine(w.work, -1) {
			w.work = resize(w.work, int(w.work[0]))
			ok = routine(w.work, len(w.work))
		}
	})
	return ok
}

func first(x []float64) *C.double { return (*C.double)(&x[0]) }

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
