package cv

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"
)

func TestDealSpreadsARareClass(t *testing.T) {
	y, rows := []float64{0, 1, 0, 1, 0, 0, 0, 1, 0, 0, 1}, []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}
	rng := rand.New(rand.NewPCG(1, 1))
	groups := Deal(slices.Clone(rows), y, 3, rng)
	require.Len(t, groups, 3)
	assert.ElementsMatch(t, rows, slices.Concat(groups...))
	for _, group := range groups {
		assert.Len(t, slices.DeleteFunc(group, func(i int) bool { return y[i] == 0 }), 1)
	}
	assert.Len(t, Deal(rows[:2], y, 3, rng), 2)
	assert.Nil(t, Deal(rows[:1], y, 3, rng))
}

func TestMean(t *testing.T) {
	losses := []float64{1, 2, 6, math.Inf(1)}
	got := Mean(losses, []float64{2, 2, 2, 0})
	assert.InDelta(t, 3, got.Mean, 1e-15)
	assert.InDelta(t, stat.StdErr(stat.StdDev(losses[:3], nil), 3), got.StdErr, 1e-15)
	assert.InDelta(t, 1.75, Mean(losses, []float64{1, 3, 0, 0}).Mean, 1e-15)
}
