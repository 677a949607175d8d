package purego

import "gonum.org/v1/gonum/blas/blas64"

// row returns row i of a, which must have at least one column.
func row(a blas64.General, i int) []float64 {
	return a.Data[i*a.Stride : i*a.Stride+a.Cols]
}

// scale multiplies x by beta. A beta of zero also clears NaN, as in the BLAS.
func scale(beta float64, x []float64) {
	switch beta {
	case 0:
		clear(x)
	case 1:
	default:
		for i := range x {
			x[i] *= beta
		}
	}
}
