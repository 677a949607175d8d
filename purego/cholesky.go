package purego

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/gonum"
)

// Cholesky replaces the upper triangle of the symmetric matrix a by the U for
// which A = Uᵀ·U, and leaves the rest alone. It returns false, with the
// triangle destroyed, if A is not positive definite.
func Cholesky(a blas64.General) bool {
	return a.Rows == 0 || gonum.Implementation{}.Dpotrf(blas.Upper, a.Rows, a.Data, a.Stride)
}
