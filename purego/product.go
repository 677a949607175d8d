package purego

import "gonum.org/v1/gonum/blas/blas64"

// Gemm sets C to alpha·A·B + beta·C, with Aᵀ for A if transA and Bᵀ for B if
// transB. The shapes must agree, and c must not overlap a or b.
func Gemm(transA, transB bool, alpha float64, a, b blas64.General, beta float64, c blas64.General) {
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	for i := range c.Rows {
		scale(beta, row(c, i))
	}
	addProduct(alpha, viewOf(transA, a), viewOf(!transB, b), c, false)
}

// Syrk sets the upper triangle of C to that of alpha·A·Aᵀ + beta·C, or of
// alpha·Aᵀ·A + beta·C if trans. It leaves the rest of c alone. The shapes must
// agree, and c must not overlap a.
func Syrk(trans bool, alpha float64, a blas64.General, beta float64, c blas64.General) {
	for i := range c.Rows {
		scale(beta, row(c, i)[i:])
	}
	addProduct(alpha, viewOf(trans, a), viewOf(trans, a), c, true)
}
