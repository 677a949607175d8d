package lapack

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
)

const badShape = "lapack: shapes do not agree"

// mustBe panics unless a is rows×cols and lies within a.Data, since C does not
// check its bounds.
func mustBe(a blas64.General, rows, cols int) {
	if a.Rows != rows || a.Cols != cols || rows < 0 || cols < 0 ||
		rows > 0 && cols > 0 && (min(a.Stride, len(a.Data)) < cols || (len(a.Data)-cols)/a.Stride < rows-1) {
		panic(badShape)
	}
}

// row returns row i of a, which must have at least one column.
func row(a blas64.General, i int) []float64 {
	return a.Data[i*a.Stride : i*a.Stride+a.Cols]
}

// finite reports whether a is free of NaN and infinities, on which LAPACK's
// iterations may print, panic or never end.
func finite(a blas64.General) bool {
	for i := range a.Rows {
		for _, v := range row(a, i) {
			if !(math.Abs(v) <= math.MaxFloat64) {
				return false
			}
		}
	}
	return true
}
