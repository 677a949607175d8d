package blas_test

import (
	"fmt"
	"testing"

	"github.com/kindred/kindred/blas"
)

// measure runs a kernel that takes the given number of operations.
func measure(b *testing.B, name string, flops int, kernel func()) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			kernel()
		}
		b.ReportMetric(float64(flops)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "Gflop/s")
	})
}

func BenchmarkVector(b *testing.B) {
	r := newRandom()
	for _, n := range []int{20, 400, 5000} {
		w, x, y := r.vector(n), r.vector(n), r.vector(n)
		measure(b, fmt.Sprint("Dot/", n), 2*n, func() { blas.Dot(x, y) })
		measure(b, fmt.Sprint("Axpy/", n), 2*n, func() { blas.Axpy(0.5, x, y) })
		measure(b, fmt.Sprint("AxpyMul/", n), 3*n, func() { blas.AxpyMul(0.5, w, x, y) })
		measure(b, fmt.Sprint("Moments/", n), 4*n, func() { blas.Moments(w, x) })
	}
}

func BenchmarkGemv(b *testing.B) {
	r := newRandom()
	for _, n := range []int{20, 400} {
		a, x, y := r.matrix(false, n, n, 0), r.vector(n), r.vector(n)
		for _, trans := range bools {
			measure(b, fmt.Sprintf("%d/trans=%t", n, trans), 2*n*n, func() { blas.Gemv(trans, a, x, y) })
		}
	}
}

func BenchmarkGemm(b *testing.B) {
	r := newRandom()
	for _, n := range []int{20, 400} {
		x, y, c := r.matrix(false, n, n, 0), r.matrix(false, n, n, 0), r.matrix(false, n, n, 0)
		for _, trans := range bools {
			measure(b, fmt.Sprintf("%d/transB=%t", n, trans), 2*n*n*n, func() { blas.Gemm(false, trans, 1, x, y, 0, c) })
		}
	}
}

func BenchmarkSyrk(b *testing.B) {
	const n, k = 500, 400
	r := newRandom()
	for _, trans := range bools {
		a, c := r.matrix(trans, n, k, 0), r.matrix(false, n, n, 0)
		measure(b, fmt.Sprint("trans=", trans), n*n*k, func() { blas.Syrk(trans, 1, a, 0, c) })
	}
}
