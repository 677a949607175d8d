package purego

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

// The Gram matrices have any rank, many zeros, and rows whose sizes differ by up to 200 orders of magnitude.
func TestEigenOfGradedGramMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var w Workspace
	for range 2000 {
		n, spread, density := 1+rng.IntN(12), []float64{0, 10, 200}[rng.IntN(3)], rng.Float64()
		x := mat.NewDense(n, 1+rng.IntN(n), nil)
		for i := range n {
			size, entries := math.Pow(10, -spread*rng.Float64()), x.RawRowView(i)
			for j := range entries {
				if rng.Float64() < density {
					entries[j] = size * float64(rng.IntN(5)-2)
				}
			}
		}
		var a, identity, back mat.Dense
		a.Mul(x, x.T())
		v, values := mat.DenseCopyOf(&a), make([]float64, n)
		require.True(t, w.Eigen(v.RawMatrix(), values))
		assert.True(t, slices.IsSorted(values))
		identity.Mul(v, v.T())
		assert.True(t, mat.EqualApprox(&identity, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), 1e-13))
		back.Product(v.T(), mat.NewDiagDense(n, values), v)
		back.Sub(&back, &a)
		assert.LessOrEqual(t, mat.Norm(&back, 1), 1e-13*mat.Norm(&a, 1)+1e-320)
	}
}
