package matrix

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/blas"
)

// Clone returns a copy of a.
func Clone(a blas64.General) blas64.General {
	c := New(a.Rows, a.Cols)
	for i := range a.Rows {
		copy(Row(c, i), Row(a, i))
	}
	return c
}

// AddDiagonal adds value to the diagonal of a.
func AddDiagonal(a blas64.General, value float64) {
	for i := range a.Rows {
		a.Data[i*a.Stride+i] += value
	}
}

// Invert replaces the symmetric positive definite a by its inverse, as MᵀM for the inverse M of its Cholesky factor.
// A pivot that round-off has taken below least is raised to it, so least should bound the eigenvalues from below.
func Invert(a blas64.General, least float64) {
	m := New(a.Rows, a.Rows)
	invertFactor(a, m, least)
	blas.Syrk(true, 1, m, 0, a)
}

// invertFactor sets the lower triangle of m by halves, so that nearly all work is in matrix products. It uses up a.
func invertFactor(a, m blas64.General, least float64) {
	const small = 12
	n, h := a.Rows, a.Rows/2
	if n <= small {
		for i := range n {
			row, l := Row(m, i), Row(a, i)
			for j := i - 1; j >= 0; j-- { // l becomes row i of the factor
				var sum float64
				for k, v := range Row(m, j)[:j+1] {
					sum += v * l[k]
				}
				l[j], l[i] = sum, l[i]-sum*sum
			}
			row[i] = 1 / math.Sqrt(max(l[i], least))
			for j := range i {
				for k, v := range Row(m, j)[:j+1] {
					row[k] -= row[i] * l[j] * v
				}
			}
		}
		return
	}
	m1, m2, rest := Part(m, 0, 0, h, h), Part(m, h, h, n-h, n-h), Part(a, h, h, n-h, n-h)
	invertFactor(Part(a, 0, 0, h, h), m1, least)
	l, below := New(n-h, h), Part(a, h, 0, n-h, h)
	blas.Gemm(false, true, 1, below, m1, 0, l)
	blas.Syrk(false, -1, l, 1, rest)
	invertFactor(rest, m2, least)
	blas.Gemm(false, false, 1, l, m1, 0, below)
	blas.Gemm(false, false, -1, m2, below, 0, Part(m, h, 0, n-h, h))
}

// LogDet returns the logarithm of a matrix's determinant, given its factor from lapack.Cholesky.
func LogDet(factor blas64.General) (sum float64) {
	for i := range factor.Rows {
		sum -= 2 * math.Log(Row(factor, i)[i]) // the factor's diagonal is kept inverted
	}
	return sum
}
