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

// transpose transposes the square matrix a in place.
func transpose(a blas64.General) {
	for i := range a.Rows {
		for j := range i {
			lower, upper := i*a.Stride+j, j*a.Stride+i
			a.Data[lower], a.Data[upper] = a.Data[upper], a.Data[lower]
		}
	}
}
