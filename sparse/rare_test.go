package sparse_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// Each row has two words of its own, the second a hair cheaper. Sweeps alone would take millions of rounds to
// pass each coefficient from the first to the second, and the active set is too large to factor that often.
func TestNearlyTiedRareFeatures(t *testing.T) {
	const rows, tied = 400, 40
	rng := testkit.Rand(1)
	x, factors := mat.NewDense(rows, 2*rows, nil), make([]float64, 2*rows)
	for i := range rows {
		x.Set(i, 2*i, 1)
		x.Set(i, 2*i+1, 1)
		factors[2*i], factors[2*i+1] = 1, 2
		if i < tied {
			factors[2*i+1] = 1 - 1e-7
		}
	}
	s := testkit.Case{
		Data:    []core.Dataset{{X: x, Y: testkit.Uniform(rng, rows, 1, 2)}},
		Options: core.Options{PenaltyFactors: factors, NoIntercept: true, NoStandardize: true, MaxIter: 50},
	}
	const threshold = 0.5
	m := fit.Must(t, s.Sparse().Fixed(threshold/rows, 0, 0))
	for i, y := range s.Data[0].Y[:tied] {
		assert.Zero(t, m.Coef[2*i])
		assert.InDelta(t, y-threshold, m.Coef[2*i+1], 1e-6)
	}
}

// A column whose entries are all equal is stored as one value.
func TestIndicatorFeatures(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		tunedAndFixed(t, testkit.Design{Family: family, Features: 80, Density: 0.4}.Draw(), func(t *testing.T, s testkit.Case) {
			for k := range s.Data {
				s.X(k).Apply(func(_, j int, v float64) float64 { return float64(j+1) * math.Min(1, math.Ceil(math.Max(v, 0))) }, s.X(k))
				s.MapColumn(k, 5, func(float64) float64 { return 1 })
				s.MapColumn(k, 6, func(float64) float64 { return 0 })
			}
			m := fit.Must(t, s.Sparse())
			testkit.AssertOptimal(t, s, m)
			testkit.AssertClose(t, fit.Must(t, s), m, 1e-7)
		})
	})
}

// Most columns have a few entries in each dataset, or none.
func TestManySmallSparseSources(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family, Features: 150, Density: 0.1, Rows: []int{50, 30, 40, 25, 35, 30, 45}}.Draw()
		for k := range s.Data {
			s.X(k).SetCol(4, testkit.Uniform(testkit.Rand(uint64(k)), len(s.Data[k].Y), 0, 1))
		}
		for _, lambdaQ := range []float64{0.01, 0.2, math.Inf(1)} {
			fixed := s.Fixed(0.02, lambdaQ, math.Inf(1))
			testkit.AssertOptimal(t, fixed, fit.Must(t, fixed.Sparse()))
		}
	})
}
