//go:build cgo && !purego

package blas

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/netlib/blas/netlib"

	"github.com/kindred/kindred/internal/sys/openblas"
	"github.com/kindred/kindred/purego"
)

const backend = "openblas"

func matrixKernels() string { return "OpenBLAS " + openblas.Core() }

func gemm(transA, transB bool, alpha float64, a, b blas64.General, beta float64, c blas64.General) {
	if !openblas.Takes(a, b, c) {
		purego.Gemm(transA, transB, alpha, a, b, beta, c)
		return
	}
	m, k := shape(transA, a)
	openblas.Do(func() {
		netlib.Implementation{}.Dgemm(transpose(transA), transpose(transB), m, c.Cols, k,
			alpha, a.Data, a.Stride, b.Data, b.Stride, beta, c.Data, c.Stride)
	})
}

func syrk(trans bool, alpha float64, a blas64.General, beta float64, c blas64.General) {
	if !openblas.Takes(a, c) {
		purego.Syrk(trans, alpha, a, beta, c)
		return
	}
	n, k := shape(trans, a)
	openblas.Do(func() {
		netlib.Implementation{}.Dsyrk(blas.Upper, transpose(trans), n, k, alpha, a.Data, a.Stride, beta, c.Data, c.Stride)
	})
}

func transpose(trans bool) blas.Transpose {
	if trans {
		return blas.Trans
	}
	return blas.NoTrans
}
