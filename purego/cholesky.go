package purego

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
)

// choleskyStrip is the number of rows factored between two matrix products: it
// balances their set-up cost against the slower vector updates within a strip.
const choleskyStrip = 32

// Cholesky replaces the upper triangle of the symmetric matrix a by the U for
// which A = Uᵀ·U, and leaves the rest alone. It returns false, with the
// triangle destroyed, if A is not finite and positive definite.
func Cholesky(a blas64.General) bool {
	for top := 0; top < a.Rows; top += choleskyStrip {
		rows, cols := min(choleskyStrip, a.Rows-top), a.Cols-top
		above := blas64.General{Rows: top, Cols: cols, Stride: a.Stride, Data: a.Data[top:]}
		strip := blas64.General{Rows: rows, Cols: cols, Stride: a.Stride, Data: a.Data[top*a.Stride+top:]}
		addProduct(-1, viewOf(true, above), viewOf(true, above), strip, true)
		if !factorStrip(strip) {
			return false
		}
	}
	return true
}

// factorStrip turns the leading rows of a symmetric matrix into those of U.
func factorStrip(a blas64.General) bool {
	for i := range a.Rows {
		u := row(a, i)
		if !(u[i] > 0 && u[i] <= math.MaxFloat64) {
			return false
		}
		u[i] = math.Sqrt(u[i])
		scale(1/u[i], u[i+1:])
		for k := i + 1; k < a.Rows; k++ {
			Axpy(-u[k], u[k:], row(a, k)[k:])
		}
	}
	return true
}
