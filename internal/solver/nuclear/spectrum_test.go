package nuclear

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// thresholded is singular value thresholding by gonum's SVD.
func thresholded(t *testing.T, a *mat.Dense, by float64) []float64 {
	t.Helper()
	var svd mat.SVD
	require.True(t, svd.Factorize(a, mat.SVDThin))
	var u, v, result mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	u.Apply(func(_, r int, entry float64) float64 { return entry * max(0, values[r]-by) }, &u)
	result.Mul(&u, v.T())
	return result.RawMatrix().Data
}

func TestThresholdingFollowsAMovingMatrix(t *testing.T) {
	for _, shape := range []core.Shape{{Rows: 45, Cols: 60}, {Rows: 60, Cols: 45}, {Rows: 8, Cols: 12}, {Rows: 13, Cols: 5}} {
		t.Run(fmt.Sprint(shape), func(t *testing.T) {
			rng := testkit.Rand(1)
			a := testkit.Matrix(rng, shape.Rows, shape.Cols, 1)
			var svd mat.SVD
			require.True(t, svd.Factorize(a, mat.SVDNone))
			by, entries := 0.99*svd.Values(nil)[2], a.RawMatrix().Data
			shrinker, err := (&solver{shape: shape}).newThresholder(nil, 0)
			require.NoError(t, err)
			got, tracker := make([]float64, len(entries)), thresholders{shrinker}
			for _, size := range slices.Concat(slices.Repeat([]float64{1e-4}, 5), []float64{1}, slices.Repeat([]float64{1e-6}, 5)) {
				move := testkit.Uniform(rng, len(entries), -size, size)
				floats.Add(entries, move)
				require.NoError(t, shrinker.Shrink(got, entries, by))
				assert.Less(t, floats.Distance(got, thresholded(t, a, by), 2), 1e-3*floats.Norm(move, 2))
			}
			assert.Equal(t, min(shape.Rows, shape.Cols) >= leastTrackedSide, tracker.Forget())
			require.NoError(t, shrinker.Shrink(got, entries, by))
			assert.False(t, tracker.Forget())
			assert.InDeltaSlice(t, thresholded(t, a, by), got, 1e-12)
		})
	}
}

func TestThresholdingLeavesAndReturnsToZero(t *testing.T) {
	shape := core.Shape{Rows: 6, Cols: 9}
	a := testkit.Matrix(testkit.Rand(1), shape.Rows, shape.Cols, 1)
	var svd mat.SVD
	require.True(t, svd.Factorize(a, mat.SVDNone))
	shrinker, err := (&solver{shape: shape}).newThresholder(nil, 0)
	require.NoError(t, err)
	got := make([]float64, shape.Rows*shape.Cols)
	for _, share := range []float64{1.1, 1.001, 0.999, 0.5, 1.001, 1.1} {
		by := share * svd.Values(nil)[0]
		require.NoError(t, shrinker.Shrink(got, a.RawMatrix().Data, by))
		assert.InDeltaSlice(t, thresholded(t, a, by), got, 1e-12)
	}
}
