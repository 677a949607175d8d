//go:build purego || !cgo

package blas

import (
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/purego"
)

const backend = "purego"

func matrixKernels() string { return "Go" }

func gemm(transA, transB bool, alpha float64, a, b blas64.General, beta float64, c blas64.General) {
	purego.Gemm(transA, transB, alpha, a, b, beta, c)
}

func syrk(trans bool, alpha float64, a blas64.General, beta float64, c blas64.General) {
	purego.Syrk(trans, alpha, a, beta, c)
}
