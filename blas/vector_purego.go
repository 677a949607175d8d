//go:build !amd64 || !cgo || purego

package blas

import (
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/purego"
)

func vectorKernels() string { return "Go" }

func dot(x, y []float64) float64 { return purego.Dot(x, y) }

func axpy(alpha float64, x, y []float64) { purego.Axpy(alpha, x, y) }

func axpyMul(alpha float64, w, x, y []float64) { purego.AxpyMul(alpha, w, x, y) }

func moments(w, x []float64) (wx, wxx float64) { return purego.Moments(w, x) }

func exp(x []float64) { purego.Exp(x) }

func gemv(trans bool, a blas64.General, x, y []float64) { purego.Gemv(trans, a, x, y) }
