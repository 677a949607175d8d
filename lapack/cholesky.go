package lapack

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/blas"
)

// Cholesky replaces the symmetric matrix a, of which both triangles must be
// filled, by a factor for CholeskySolve. The factor's layout is private, and may
// change. Cholesky returns false, with a destroyed, if A is not finite and
// positive definite.
func Cholesky(a blas64.General) bool {
	mustBe(a, a.Rows, a.Rows)
	if a.Rows == 0 {
		return true
	}
	if !cholesky(a) {
		return false
	}
	// The upper triangle holds the U of A = UᵀU. Its diagonal is kept inverted,
	// so that solving needs no division.
	for i := range a.Rows {
		pivot := &row(a, i)[i]
		if !(*pivot <= math.MaxFloat64) { // OpenBLAS accepts a pivot that is not finite.
			return false
		}
		*pivot = 1 / *pivot
	}
	return true
}

// CholeskySolve replaces b by the x for which A·x = b, given the factor that
// Cholesky made of A. Concurrent calls may share a factor.
func CholeskySolve(factor blas64.General, b []float64) {
	mustBe(factor, len(b), len(b))
	for i := range b { // Uᵀz = b
		u := row(factor, i)
		b[i] *= u[i]
		blas.Axpy(-b[i], u[i+1:], b[i+1:])
	}
	for i := len(b) - 1; i >= 0; i-- { // Ux = z
		u := row(factor, i)
		b[i] = (b[i] - blas.Dot(u[i+1:], b[i+1:])) * u[i]
	}
}
