package transfer_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func differing(d core.DatasetFit) (features []int) {
	for _, at := range d.Differences {
		features = append(features, at.Feature)
	}
	return features
}

func TestDifferencesAreRankedPerStandardDeviation(t *testing.T) {
	s := testkit.Design{Features: 6, Rows: []int{200, 200, 200}}.Draw().Fixed(0.01, 1, 2)
	for i := range s.Data[2].Y {
		s.Data[2].Y[i] += 3*s.X(2).At(i, 4) - 2*s.X(2).At(i, 5)
	}
	for at := range 2 * len(s.Data) {
		s.MapColumn(at/2, 4+at%2, func(v float64) float64 { return 1e4 * v })
	}
	s.MapColumn(1, 1, func(v float64) float64 { return 1000 * v }) // which the audit converts
	s.MapColumn(2, 0, func(float64) float64 { return 0 })          // of which this source says nothing
	for _, n := range []norm{l1, nuclear} {
		m := n.Must(t, s)
		require.Equal(t, []int{1}, testkit.Selected(m))
		assert.Empty(t, m.Datasets[1].Differences, "a fused source")
		far := m.Datasets[2]
		assert.Equal(t, []int{4, 5}, differing(far)[:2])
		assert.NotContains(t, differing(far), 0)
		assert.Equal(t, core.Difference{Feature: 4, Target: m.Datasets[0].Coef[4], Source: far.Coef[4]}, far.Differences[0])
		assert.InEpsilon(t, stat.PopStdDev(mat.Col(nil, 4, s.X(0)), nil), m.StdDev[4], 1e-12)
	}
}

func TestDifferencesPassOverAClassThatTheSourceLacks(t *testing.T) {
	s := testkit.Design{Family: glm.Multinomial, Classes: 4, Features: 6, Rows: []int{120, 120}}.Draw().Fixed(0.02, 1, 0)
	s.Relabel(1, 0, 1)
	m := l1.Must(t, s)
	require.NotEmpty(t, m.Datasets[1].Differences)
	for _, d := range m.Datasets[1].Differences {
		var gaps []float64
		for c := 1; c < 4; c++ {
			gaps = append(gaps, m.Datasets[1].Classes[c].Coef[d.Feature]-m.Datasets[0].Classes[c].Coef[d.Feature])
		}
		slices.Sort(gaps)
		assert.NotZero(t, d.Class)
		assert.InDelta(t, max(gaps[1]-gaps[0], gaps[2]-gaps[1]), math.Abs(d.Source-d.Target), 1e-12)
	}
}

func TestDifferencesPassOverAbsentFeatures(t *testing.T) {
	s := testkit.Design{Features: 6, Rows: []int{100, 100}}.Draw().Fixed(0.01, 1, 0)
	s.MapColumn(1, 0, func(float64) float64 { return 0 })
	s.Data[1].Absent = []int{0}
	assert.ElementsMatch(t, []int{1, 2, 3, 4, 5}, differing(l1.Must(t, s).Datasets[1]))
}

func TestOnlyUsedFeaturesKeepAStandardDeviation(t *testing.T) {
	m := l1.Must(t, testkit.Design{Features: 40, Rows: []int{100}}.Draw().Fixed(0.3, 0, 0))
	require.Contains(t, m.Coef, 0.0)
	for j, coef := range m.Coef {
		assert.Equal(t, coef == 0, m.StdDev[j] == 0)
	}
}

func TestHeldOutPredictionsOfARightModelAreCalibrated(t *testing.T) {
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family, Features: 5, Rows: []int{400}}.Draw()
		s.Options.Refine = core.RefineNone
		m := l1.Must(t, s)
		v := m.Validation
		assert.Equal(t, 400, v.Units)
		assert.Greater(t, v.GainOverNull.Mean, 3*v.GainOverNull.StdErr)
		if family == glm.Gaussian {
			assert.InEpsilon(t, stat.Variance(s.Data[0].Y, nil), v.Final.Mean+v.GainOverNull.Mean, 0.01)
		}
		bins := v.Calibration.Bins
		require.Len(t, bins, 10*max(len(m.Classes), 1))
		assert.Greater(t, bins[9].Observed-bins[0].Observed, 4*bins[9].StdErr)
		for _, b := range bins {
			assert.InDelta(t, b.Predicted, b.Observed, 4*b.StdErr)
		}
	})
}
