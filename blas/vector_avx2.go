//go:build amd64 && cgo && !purego

package blas

import (
	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/internal/sys/avx2"
	"github.com/kindred/kindred/purego"
)

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func vectorKernels() string {
	if useAVX2 {
		return "AVX2/FMA"
	}
	return "Go"
}

func dot(x, y []float64) float64 {
	if useAVX2 {
		return avx2.Dot(x, y)
	}
	return purego.Dot(x, y)
}

func axpy(alpha float64, x, y []float64) {
	if useAVX2 {
		avx2.Axpy(alpha, x, y)
		return
	}
	purego.Axpy(alpha, x, y)
}

func axpyMul(alpha float64, w, x, y []float64) {
	if useAVX2 {
		avx2.AxpyMul(alpha, w, x, y)
		return
	}
	purego.AxpyMul(alpha, w, x, y)
}

func moments(w, x []float64) (wx, wxx float64) {
	if useAVX2 {
		return avx2.Moments(w, x)
	}
	return purego.Moments(w, x)
}

func exp(x []float64) {
	if useAVX2 {
		avx2.Exp(x)
		return
	}
	purego.Exp(x)
}

func gemv(trans bool, a blas64.General, x, y []float64) {
	if !useAVX2 || empty(a) {
		purego.Gemv(trans, a, x, y)
		return
	}
	i := 0
	if trans {
		clear(y)
		for ; i < a.Rows-3; i += 4 {
			avx2.AxpyRows(a.Data[i*a.Stride:], a.Stride, (*[4]float64)(x[i:]), y)
		}
		for ; i < a.Rows; i++ {
			avx2.Axpy(x[i], a.Data[i*a.Stride:][:a.Cols], y)
		}
		return
	}
	for ; i < a.Rows-3; i += 4 {
		avx2.DotRows(a.Data[i*a.Stride:], a.Stride, x, (*[4]float64)(y[i:]))
	}
	for ; i < a.Rows; i++ {
		y[i] = avx2.Dot(a.Data[i*a.Stride:][:a.Cols], x)
	}
}
