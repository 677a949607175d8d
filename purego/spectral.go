package purego

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
)

// Workspace holds the scratch memory of the spectral decompositions between
// calls. The zero value is ready. It is not safe for concurrent use.
type Workspace struct {
	work []float64
}

// SVD computes the thin decomposition A = U·diag(s)·Vᵀ of the finite m×n matrix
// a, which it destroys. With k = min(m, n), s receives k descending values, u
// is m×k and vt is k×n. If u and vt have nil Data, only s is computed. SVD
// returns false if the iteration does not converge.
func (w *Workspace) SVD(a blas64.General, s []float64, u, vt blas64.General) bool {
	if a.Rows == 0 || a.Cols == 0 {
		return true
	}
	for _, m := range []*blas64.General{&a, &u, &vt} {
		if m.Rows == 1 { // gonum slices at the second row, even where there is none
			m.Stride = m.Cols
		}
	}
	job := lapack.SVDStore
	if u.Data == nil {
		job, u.Stride, vt.Stride = lapack.SVDNone, 1, 1
	}
	return w.run(func(work []float64, size int) bool {
		return gonum.Implementation{}.Dgesvd(job, job, a.Rows, a.Cols, a.Data, a.Stride,
			s, u.Data, u.Stride, vt.Data, vt.Stride, work, size)
	})
}

// run asks a LAPACK routine how much scratch memory it wants, then calls it
// with exactly that much, so that its blocking is independent of earlier calls.
func (w *Workspace) run(routine func(work []float64, size int) bool) bool {
	w.work = slices.Grow(w.work[:0], 1)[:1]
	routine(w.work, -1)
	size := int(w.work[0])
	w.work = slices.Grow(w.work[:0], size)[:size]
	return routine(w.work, size)
}
