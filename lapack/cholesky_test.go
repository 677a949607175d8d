package lapack

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

func TestCholeskySolves(t *testing.T) {
	for _, n := range []int{1, 2, 3, 4, 5, 17, 31, 32, 33, 64, 65, 170} {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			a, b := gram(n, 2*n), random(n, 1)
			factor, x := padded(a), mat.Col(nil, 0, b)
			require.True(t, Cholesky(factor))
			CholeskySolve(factor, x)
			requireProduct(t, b, a, mat.NewVecDense(n, x))
			assert.Zero(t, testing.AllocsPerRun(2, func() { CholeskySolve(factor, x) }))
		})
	}
}

func TestCholeskyRefuses(t *testing.T) {
	assert.False(t, Cholesky(padded(mat.NewDense(2, 2, []float64{1, 1, 1, 1}))), "singular")
	for _, n := range []int{3, 70} {
		for _, v := range append([]float64{-100}, notFinite...) {
			for _, at := range [][2]int{{0, 0}, {0, n - 1}, {n - 1, n - 1}} {
				a := gram(n, 2*n)
				a.SetSym(at[0], at[1], v)
				assert.False(t, Cholesky(padded(a)), "n=%d, %g at %v", n, v, at)
			}
		}
	}
}

func TestCholeskyShapes(t *testing.T) {
	assert.True(t, Cholesky(blas64.General{}))
	assert.NotPanics(t, func() { CholeskySolve(blas64.General{}, nil) })
	assert.Panics(t, func() { Cholesky(padded(random(2, 3))) })
	assert.Panics(t, func() { CholeskySolve(padded(gram(3, 3)), make([]float64, 2)) })
}
