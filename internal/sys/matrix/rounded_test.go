package matrix

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/sys/parallel"
)

func TestRoundedProductsAreWithinTheirError(t *testing.T) {
	if !hasShortKernels {
		t.Skip("this backend does not round")
	}
	const n, p = 203, 5171 // neither fills the kernels' last block
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(count int, mean, size float64) []float64 {
		x := make([]float64, count)
		for i := range x {
			x[i] = mean + size*rng.NormFloat64()
		}
		return x
	}
	raw := rawDense{General: Over(draw(n*p, 5, 1), n, p), pool: parallel.NewPool(1)}
	x := raw.Standardize(raw.Summarize(slices.Repeat([]float64{1}, n)), draw(p, 2, 0.1), true)
	rounded := Round(x)
	assert.Less(t, rounded.Error, 1e-4)
	for _, size := range []float64{0, 1e-100, 1, 1e100} {
		theta, want, got := draw(p, 0, size), make([]float64, n), make([]float64, n)
		x.MulVec(want, Vector{Value: theta})
		rounded.MulVec(got, theta)
		assert.LessOrEqual(t, floats.Distance(want, got, 2), rounded.Error*floats.Norm(want, 2))

		r, want, got := draw(n, 0, size), make([]float64, p), make([]float64, p)
		x.TransMulVec(want, r)
		rounded.TransMulVec(got, r)
		assert.LessOrEqual(t, floats.Distance(want, got, 2), rounded.Error*floats.Norm(want, 2))
	}
}
