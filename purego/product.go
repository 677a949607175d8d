package purego

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
)

// Gemm sets C to alpha·A·B + beta·C, with Aᵀ for A if transA and Bᵀ for B if
// transB. The shapes must agree, and c must not overlap a or b.
func Gemm(transA, transB bool, alpha float64, a, b blas64.General, beta float64, c blas64.General) {
	if c.Cols == 0 {
		return
	}
	for i := range c.Rows {
		scale(beta, row(c, i))
	}
	if a.Rows == 0 || a.Cols == 0 {
		return
	}
	ta, tb, k := blas.NoTrans, blas.NoTrans, a.Cols
	if transA {
		ta, k = blas.Trans, a.Rows
	}
	if transB {
		tb = blas.Trans
	}
	gonum.Implementation{}.Dgemm(ta, tb, c.Rows, c.Cols, k, alpha, a.Data, a.Stride, b.Data, b.Stride, 1, c.Data, c.Stride)
}

// Syrk sets the upper triangle of C to that of alpha·A·Aᵀ + beta·C, or of
// alpha·Aᵀ·A + beta·C if trans. It leaves the rest of c alone. The shapes must
// agree, and c must not overlap a.
func Syrk(trans bool, alpha float64, a blas64.General, beta float64, c blas64.General) {
	for i := range c.Rows {
		scale(beta, row(c, i)[i:])
	}
	if a.Rows == 0 || a.Cols == 0 {
		return
	}
	t, k := blas.NoTrans, a.Cols
	if trans {
		t, k = blas.Trans, a.Rows
	}
	gonum.Implementation{}.Dsyrk(blas.Upper, t, c.Rows, k, alpha, a.Data, a.Stride, 1, c.Data, c.Stride)
}
