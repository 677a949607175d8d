package sparse_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func intervalsOf(t *testing.T, s testkit.Case) *core.Intervals {
	t.Helper()
	s.Options.Intervals = 0.95
	in := fit.Must(t, s).Intervals
	require.NotNil(t, in)
	return in
}

// classical returns the unpenalized estimate, and its standard errors from the inverse information at unit dispersion.
func classical(t *testing.T, s testkit.Case) (coef, stdErr []float64) {
	t.Helper()
	s.Data, s.Options.Lambda = s.Data[:1], core.Fixed(0)
	m := fit.Must(t, s)
	information := mat.NewSymDense(len(m.Coef)+1, nil)
	means, err := m.Predict(s.Data[0].X)
	require.NoError(t, err)
	for i, mean := range means {
		row := append(mat.Row(nil, i, s.Data[0].X), 1)
		information.SymRankOne(information, m.Family.Variance(mean), mat.NewVecDense(len(row), row))
	}
	var covariance mat.Dense
	require.NoError(t, covariance.Inverse(information))
	for j := range m.Coef {
		stdErr = append(stdErr, math.Sqrt(covariance.At(j, j)))
	}
	return m.Coef, stdErr
}

func TestIntervalsApproachTheClassicalOnes(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family, Features: 6, Rows: []int{3000, 500}}.Draw()
		for k := range s.Data { // correlates the last feature, which has no effect, with the first
			for i := range s.Data[k].Y {
				row := s.X(k).RawRowView(i)
				row[5] += row[0]
			}
		}
		in := intervalsOf(t, s)
		coef, stdErr := classical(t, s)
		assert.InDelta(t, 1, in.Dispersion, 0.1)
		for j := range coef {
			assert.InDelta(t, coef[j], in.Estimate[j], stdErr[j]/2, "feature %d", j)
			assert.InEpsilon(t, 2*1.96*stdErr[j], in.Upper[j]-in.Lower[j], 0.1, "feature %d", j)
		}
	})
}

func TestIntervalsCover(t *testing.T) {
	testkit.Each(t, []glm.Family{glm.Gaussian, glm.Binomial, glm.Poisson, glm.Cox}, func(t *testing.T, family glm.Family) {
		const draws, features, support = 25, 30, 4
		var zero, nonZero float64
		for seed := range uint64(draws) {
			design := testkit.Design{Family: family, Seed: seed, Features: features, Rows: []int{100, 150}}
			in := intervalsOf(t, design.Draw())
			for j, truth := range design.Truth() {
				switch {
				case truth < in.Lower[j] || in.Upper[j] < truth:
				case truth == 0:
					zero++
				default:
					nonZero++
				}
			}
		}
		// The margins are three standard errors of such a share.
		assert.InDelta(t, 0.95, zero/(draws*(features-support)), 0.026)
		assert.InDelta(t, 0.95, nonZero/(draws*support), 0.066)
	})
}

func TestIntervalsFollowUnitsAndIgnoreStorage(t *testing.T) {
	s := testkit.Design{}.Draw()
	want := intervalsOf(t, s)
	for k, d := range s.Data {
		floats.Scale(100, d.Y)
		s.MapColumn(k, 1, func(v float64) float64 { return 1e-6*v + 1e-3 })
	}
	s.EachStorage(t, func(t *testing.T, s testkit.Case) {
		got := intervalsOf(t, s)
		assert.InEpsilon(t, 1e4*want.Dispersion, got.Dispersion, 1e-6)
		for _, bounds := range [][]float64{got.Lower, got.Upper} {
			floats.Scale(0.01, bounds)
			bounds[1] *= 1e-6
		}
		assert.InDeltaSlice(t, want.Lower, got.Lower, 1e-6)
		assert.InDeltaSlice(t, want.Upper, got.Upper, 1e-6)
	})
}

func TestFeatureThatIsConstantInTheTargetIsUnbounded(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family}.Draw()
		s.MapColumn(0, 0, func(float64) float64 { return 0 })
		s.MapColumn(0, 5, func(float64) float64 { return 0.1 })
		for k := range s.Data {
			s.MapColumn(k, 6, func(float64) float64 { return 7 })
		}
		s.EachStorage(t, func(t *testing.T, s testkit.Case) {
			in := intervalsOf(t, s)
			for j := range in.Upper {
				assert.Equal(t, j == 0 || j == 5 || j == 6, in.Lower[j] == math.Inf(-1) && in.Upper[j] == math.Inf(1), "feature %d", j)
			}
		})
	})
}

func TestIntervalsLeaveTheFitAlone(t *testing.T) {
	s := testkit.Design{}.Draw()
	studies := []testkit.Case{s.Fixed(0.04, 0.03, 3)}
	for _, s.Options.Method = range core.Methods() {
		studies = append(studies, s)
	}
	for _, s := range studies {
		want := fit.Must(t, s)
		s.Options.Intervals = 0.9
		got := fit.Must(t, s)
		testkit.AssertClose(t, want, got, 1e-8)
		assert.Positive(t, got.Intervals.Lower[0], s.Options.Method)

		text, err := json.Marshal(got)
		require.NoError(t, err)
		var read core.Model
		require.NoError(t, json.Unmarshal(text, &read))
		assert.Equal(t, got, &read)
	}
}

func TestIntervalsKeepTheContract(t *testing.T) {
	s := testkit.Design{}.Draw()
	s.Options.Intervals = 0.95
	testkit.CheckThreads(t, fit, s)
	testkit.CheckProgress(t, fit, s)
	testkit.CheckCancellation(t, fit, s)
}

func TestLimitsOfIntervals(t *testing.T) {
	for says, x := range map[string]*mat.Dense{"at most 10000 features": mat.NewDense(3, 10_001, nil), "too few rows": mat.NewDense(1, 2, nil)} {
		rows, _ := x.Dims()
		_, err := fit(t.Context(), core.Dataset{X: x, Y: slices.Repeat([]float64{1}, rows)}, nil, core.Options{Intervals: 0.95})
		assert.ErrorContains(t, err, says)
	}
}
