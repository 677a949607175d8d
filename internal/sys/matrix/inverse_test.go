package matrix

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/lapack"
)

func TestInverseAndDeterminant(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 5, 13, 61} {
		x, a, want := mat.NewDense(n+3, n, nil), new(mat.Dense), new(mat.Dense)
		x.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, x)
		a.Mul(x.T(), x)
		require.NoError(t, want.Inverse(a))
		inverse, factor := Clone(a.RawMatrix()), Clone(a.RawMatrix())
		Invert(inverse, 0)
		assert.InDeltaSlice(t, want.RawMatrix().Data, inverse.Data, 1e-9)
		require.True(t, lapack.Cholesky(factor))
		logDet, _ := mat.LogDet(a)
		assert.InDelta(t, logDet, LogDet(factor), 1e-9)
	}
}
