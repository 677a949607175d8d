package survival_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/problem/survival"
)

// The expected values for these rows are from concordance and survfit in R's survival package.
var (
	times   = []float64{1, 2, 2, 2, 3, 3, 4, 5, 5, 6, 0, 7}
	events  = []float64{1, 1, 1, 0, 0, 1, 1, 0, 1, 0, 1, 1}
	risks   = []float64{3, 2, 2.5, 2, 1, 0, 2, -1, 0, 0.5, 1, -2}
	weights = []float64{1, 2, 0.5, 1, 3, 1, 1, 2, 1, 1, 0.25, 1}
)

func repeat(value float64, n int) []float64 { return slices.Repeat([]float64{value}, n) }

func TestConcordanceMatchesR(t *testing.T) {
	for want, weight := range map[float64][]float64{0.78: repeat(1, 12), 0.8363273453093812: weights} {
		c, ok := survival.Concordance(append(times, 0), append(events, 1), append(risks, math.NaN()), append(weight, 0))
		require.True(t, ok)
		assert.InDelta(t, want, c, 1e-14)
	}
}

func TestConcordanceNeedsAPair(t *testing.T) {
	ones := repeat(1, 12)
	for name, c := range map[string][3][]float64{
		"no events":     {times, repeat(0, 12), risks},
		"all tied":      {ones, ones, risks},
		"unknown risks": {times, events, repeat(math.NaN(), 12)},
	} {
		_, ok := survival.Concordance(c[0], c[1], c[2], ones)
		assert.False(t, ok, name)
	}
}

func TestAFewRowsMakeOneCurveThatMatchesR(t *testing.T) {
	groups := survival.RiskGroups(times, events, risks, weights)
	require.Len(t, groups, 1)
	assert.Equal(t, []int{12, 8}, []int{groups[0].Rows, groups[0].Events})
	assert.Equal(t, []float64{0, 1, 2, 3, 4, 5, 7}, groups[0].Times)
	assert.InDeltaSlice(t, []float64{0.9830508475, 0.9152542373, 0.7457627119, 0.6711864407, 0.5593220339, 0.4474576271, 0}, groups[0].Survival, 1e-9)
}

func TestRiskGroupsAreThirdsThatKeepEqualRisksTogether(t *testing.T) {
	const n = 900
	rng, ones := rand.New(rand.NewPCG(1, 2)), repeat(1, n)
	time, risk, twoRisks := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range n {
		risk[i], twoRisks[i] = rng.NormFloat64(), float64(i%2)
		time[i] = rng.Float64() - 100*risk[i]
	}
	groups := survival.RiskGroups(time, ones, risk, ones)
	require.Len(t, groups, 3)
	for _, g := range groups {
		assert.Equal(t, n/3, g.Rows)
		require.Len(t, g.Times, 200)
		assert.Zero(t, g.Survival[199])
	}
	assert.Greater(t, groups[0].Times[0], groups[2].Times[199])
	assert.Equal(t, slices.Max(time), groups[0].Times[199])

	assert.Len(t, survival.RiskGroups(time, ones, twoRisks, ones), 2)
	assert.Len(t, survival.RiskGroups(time, ones, ones, ones), 1)
	assert.Empty(t, survival.RiskGroups(time, ones, risk, repeat(0, n)))
}
