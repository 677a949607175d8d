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
	var products [blockCols]float64
	for from, to := 0, len(b)%blockRows; from < len(b); from, to = to, to+blockRows { // Uᵀz = b
		z := b[from:to]
		for i := range z {
			u := row(factor, from+i)[from:to]
			z[i] *= u[i]
			for j := i + 1; j < len(z); j++ {
				z[j] -= z[i] * u[j]
			}
		}
		for j := to; j < len(b); j += len(products) {
			part := products[:min(len(products), len(b)-j)]
			blas.Gemv(true, block(factor, from, j, len(z), len(part)), z, part)
			blas.Axpy(-1, part, b[j:j+len(part)])
		}
	}
	for to := len(b); to > 0; to -= blockRows { // Ux = z
		from := max(0, to-blockRows)
		x := b[from:to]
		blas.Gemv(false, block(factor, from, to, len(x), len(b)-to), b[to:], products[:len(x)])
		for i := len(x) - 1; i >= 0; i-- {
			u, rest := row(factor, from+i)[from:to], x[i]-products[i]
			for j := len(x) - 1; j > i; j-- {
				rest -= u[j] * x[j]
			}
			x[i] = rest * u[i]
		}
	}
}

// A solve takes the factor in blocks, whose rows share each pass over the vector.
const blockRows, blockCols = 8, 256

// block returns the rows×cols part of a that starts at (i, j).
func block(a blas64.General, i, j, rows, cols int) blas64.General {
	a.Rows, a.Cols, a.Data = rows, cols, a.Data[i*a.Stride+j:]
	return a
}
