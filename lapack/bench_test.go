package lapack

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
)

// measure runs a decomposition on fresh copies of a positive definite matrix.
func measure(b *testing.B, n int, decompose func(a blas64.General) bool) {
	input, a := padded(gram(n, 2*n)), padded(random(n, n))
	b.Run(fmt.Sprint(n), func(b *testing.B) {
		for b.Loop() {
			copy(a.Data, input.Data)
			if !decompose(a) {
				b.Fatal("the decomposition failed")
			}
		}
	})
}

func BenchmarkCholesky(b *testing.B) {
	for _, n := range []int{100, 400} {
		measure(b, n, Cholesky)
	}
}

func BenchmarkCholeskySolve(b *testing.B) {
	for _, n := range []int{100, 400, 1000} {
		factor, rhs, x := padded(gram(n, 2*n)), random(n, 1).RawMatrix().Data, make([]float64, n)
		Cholesky(factor)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				copy(x, rhs)
				CholeskySolve(factor, x)
			}
		})
	}
}

func BenchmarkSVD(b *testing.B) {
	var w Workspace
	for _, n := range []int{20, 64} {
		s, u, vt := make([]float64, n), padded(random(n, n)), padded(random(n, n))
		measure(b, n, func(a blas64.General) bool { return w.SVD(a, s, u, vt) })
	}
}

func BenchmarkEigen(b *testing.B) {
	var w Workspace
	for _, n := range []int{6, 20, 64, 200} {
		values := make([]float64, n)
		measure(b, n, func(a blas64.General) bool { return w.Eigen(a, values) })
	}
}
