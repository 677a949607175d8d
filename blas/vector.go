package blas

import "gonum.org/v1/gonum/blas/blas64"

// Dot returns Σ xᵢyᵢ.
func Dot(x, y []float64) float64 {
	if len(x) != len(y) {
		panic(badLength)
	}
	return dot(x, y)
}

// Axpy adds alpha·x to y.
func Axpy(alpha float64, x, y []float64) {
	if len(x) != len(y) {
		panic(badLength)
	}
	axpy(alpha, x, y)
}

// AxpyMul adds alpha·wᵢxᵢ to each yᵢ.
func AxpyMul(alpha float64, w, x, y []float64) {
	if len(w) != len(x) || len(x) != len(y) {
		panic(badLength)
	}
	axpyMul(alpha, w, x, y)
}

// Moments returns Σ wᵢxᵢ and Σ wᵢxᵢ².
func Moments(w, x []float64) (wx, wxx float64) {
	if len(w) != len(x) {
		panic(badLength)
	}
	return moments(w, x)
}

// Exp replaces each xᵢ by its exponential. It first clips xᵢ to ±708, so the results are finite and positive.
func Exp(x []float64) { exp(x) }

// Gemv sets y to A·x, or to Aᵀ·x if trans.
func Gemv(trans bool, a blas64.General, x, y []float64) {
	if m, n := shape(trans, a); len(x) != n || len(y) != m {
		panic(badShape)
	}
	gemv(trans, a, x, y)
}
