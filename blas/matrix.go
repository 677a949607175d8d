package blas

import "gonum.org/v1/gonum/blas/blas64"

// Gemm sets C to alpha·A·B + beta·C, with Aᵀ for A if transA and Bᵀ for B if
// transB. If beta is zero, c is not read.
func Gemm(transA, transB bool, alpha float64, a, b blas64.General, beta float64, c blas64.General) {
	m, ka := shape(transA, a)
	kb, n := shape(transB, b)
	if rows, cols := shape(false, c); ka != kb || rows != m || cols != n {
		panic(badShape)
	}
	gemm(transA, transB, alpha, a, b, beta, c)
}

// Syrk sets the symmetric matrix C to alpha·A·Aᵀ + beta·C, or to
// alpha·Aᵀ·A + beta·C if trans. It reads only the upper triangle of c, and none
// of it if beta is zero, but fills both triangles.
func Syrk(trans bool, alpha float64, a blas64.General, beta float64, c blas64.General) {
	n, _ := shape(trans, a)
	if rows, cols := shape(false, c); rows != n || cols != n {
		panic(badShape)
	}
	syrk(trans, alpha, a, beta, c)
	mirror(c)
}

// mirrorRows is the height of the strips that mirror reads down: few enough rows
// to stay in the first-level cache even when the stride is a power of two.
const mirrorRows = 8

// mirror copies the upper triangle of c onto the lower.
func mirror(c blas64.General) {
	for top := 0; top < c.Rows; top += mirrorRows {
		for j := top + 1; j < c.Rows; j++ {
			lower := c.Data[j*c.Stride+top : j*c.Stride+min(top+mirrorRows, j)]
			for i := range lower {
				lower[i] = c.Data[(top+i)*c.Stride+j]
			}
		}
	}
}
