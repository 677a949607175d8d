package lapack

import "gonum.org/v1/gonum/blas/blas64"

// Workspace holds the scratch memory of the spectral decompositions between
// calls. The zero value is ready. A Workspace is not safe for concurrent use.
type Workspace struct {
	backend workspace
}

// SVD computes the thin singular value decomposition
//
//	A = U·diag(s)·Vᵀ
//
// of the m×n matrix a, which it destroys. With k = min(m, n), s receives k
// descending values, u is m×k and vt is k×n. If u and vt both have nil Data, only
// s is computed. SVD returns false if A is not finite or the iteration does not
// converge.
func (w *Workspace) SVD(a blas64.General, s []float64, u, vt blas64.General) bool {
	k := min(a.Rows, a.Cols)
	if len(s) != k {
		panic(badShape)
	}
	mustBe(a, a.Rows, a.Cols)
	if u.Data != nil || vt.Data != nil {
		mustBe(u, a.Rows, k)
		mustBe(vt, k, a.Cols)
	}
	return k == 0 || finite(a) && w.backend.SVD(a, s, u, vt)
}

// Eigen computes the eigendecomposition
//
//	A = Vᵀ·diag(values)·V
//
// of the symmetric matrix a, of which both triangles must be filled. The values
// ascend, and a is replaced by V: its rows are the orthonormal eigenvectors.
// Eigen returns false if A is not finite or the iteration does not converge.
func (w *Workspace) Eigen(a blas64.General, values []float64) bool {
	mustBe(a, len(values), len(values))
	return len(values) == 0 || finite(a) && w.backend.Eigen(a, values)
}
