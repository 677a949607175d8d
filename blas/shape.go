package blas

import "gonum.org/v1/gonum/blas/blas64"

const (
	badLength  = "blas: vector lengths differ"
	badShape   = "blas: shapes do not agree"
	badStorage = "blas: matrix does not fit its stride and data"
)

// shape returns the dimensions of A, or of Aᵀ if trans. It panics unless all of
// A lies within a.Data, since assembly and C do not check their bounds.
func shape(trans bool, a blas64.General) (rows, cols int) {
	if a.Rows < 0 || a.Cols < 0 ||
		!empty(a) && (min(a.Stride, len(a.Data)) < a.Cols || (len(a.Data)-a.Cols)/a.Stride < a.Rows-1) {
		panic(badStorage)
	}
	if trans {
		return a.Cols, a.Rows
	}
	return a.Rows, a.Cols
}

func empty(a blas64.General) bool { return a.Rows == 0 || a.Cols == 0 }
