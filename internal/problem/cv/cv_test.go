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

func TestStratifiedSpreadsARareClass(t *testing.T) {
	y, weight := Stratified{0, 1, 0, 1, 0, 0, 0, 1, 0, 0, 1}, []float64{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0}
	rng := rand.New(rand.NewPCG(1, 1))
	splits := y.Split(weight, 3, rng)
	require.Len(t, splits, 3)
	assert.ElementsMatch(t, Weighted(weight), slices.Concat(splits[0].Test, splits[1].Test, splits[2].Test))
	for _, s := range splits {
		assert.ElementsMatch(t, Weighted(weight), slices.Concat(s.Train, s.Test))
		assert.Len(t, slices.DeleteFunc(s.Test, func(i int) bool { return y[i] == 0 }), 1)
	}
	assert.Len(t, y.Split(weight[:2], 3, rng), 2)
	assert.Nil(t, y.Split(weight[:1], 3, rng))
}

func TestStandardErrorsAreTakenOverUnits(t *testing.T) {
	s := Score{Deviance: []float64{0, 2, 2, 2, 5, 7}, Weight: []float64{1, 1, 1, 1, 1, 1}, Units: []int{0, 0, 1, 1, 2, 2}}
	assert.InDelta(t, stat.StdErr(stat.StdDev([]float64{1, 2, 6}, nil), 3), s.Summary().StdErr, 1e-15)
	s.Weight = []float64{1, 1, 0, 0, 0, 0}
	assert.InDelta(t, 1, s.Summary().StdErr, 1e-15, "one unit")
}

func TestMean(t *testing.T) {
	losses := []float64{1, 2, 6, math.Inf(1)}
	got := Mean(losses, []float64{2, 2, 2, 0})
	assert.InDelta(t, 3, got.Mean, 1e-15)
	assert.InDelta(t, stat.StdErr(stat.StdDev(losses[:3], nil), 3), got.StdErr, 1e-15)
	assert.InDelta(t, 1.75, Mean(losses, []float64{1, 3, 0, 0}).Mean, 1e-15)
}
