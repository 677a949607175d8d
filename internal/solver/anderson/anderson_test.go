package anderson_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/solver/anderson"
)

// Three steps of an affine map in the plane determine its fixed point.
func TestFindsTheFixedPointOfAnAffineMap(t *testing.T) {
	step := func(x []float64) []float64 { return []float64{0.9*x[0] + 0.1, -0.5*x[1] + 3} }
	for _, steps := range []int{3, 4, 5} {
		a := anderson.New(3)
		for range steps - 3 { // these must be forgotten
			a.Record([]float64{7, 7}, []float64{7, 7.001})
		}
		x := []float64{-4, 3}
		for range 3 {
			a.Record(x, step(x))
			copy(x, step(x))
		}
		assert.Equal(t, 3, a.Len())
		require.True(t, a.Propose(x))
		assert.InDeltaSlice(t, []float64{1, 2}, x, 1e-4)
	}
}

func TestResetAllowsAnotherLength(t *testing.T) {
	a := anderson.New(4)
	for range 3 {
		a.Record([]float64{1, 2, 3}, []float64{3, 1, 2})
	}
	a.Reset()
	assert.Zero(t, a.Len())
	x := make([]float64, 1)
	a.Record([]float64{0}, []float64{1})
	assert.False(t, a.Propose(x), "one step is too few")
	a.Record([]float64{1}, []float64{1.5})
	require.True(t, a.Propose(x))
	assert.InDelta(t, 2, x[0], 1e-6)
}

func TestProposesNothingFromUselessSteps(t *testing.T) {
	for _, image := range []float64{1, math.NaN(), math.Inf(1)} {
		a := anderson.New(2)
		a.Record([]float64{1}, []float64{image})
		a.Record([]float64{1}, []float64{image})
		x := []float64{5}
		assert.False(t, a.Propose(x), "%v", image)
		assert.Equal(t, []float64{5}, x)
	}
}
