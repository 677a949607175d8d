package estimate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestTheSeedHardlyMovesABlend(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		d := denseDesign(family, 30, 1)
		d.Rows = []int{40, 300, 300, 300}
		s, fresh := d.Draw(), testkit.Matrix(testkit.Rand(9), 300, 30, 0.7)
		first := predict(t, normOf(core.Shape{}).Must(t, s), fresh)
		for s.Options.Seed = 1; s.Options.Seed < 4; s.Options.Seed++ {
			moved := floats.Distance(first, predict(t, normOf(core.Shape{}).Must(t, s), fresh), 2) / math.Sqrt(300)
			assert.Less(t, moved, 0.1*stat.StdDev(first, nil))
		}
	})
}

func TestARareOutcomeBorrows(t *testing.T) {
	d := denseDesign(glm.Binomial, 30, 1)
	d.Rows = []int{60, 800, 800}
	for _, events := range []int{1, 2, 4, 5} {
		s, left := d.Draw(), events
		for i, y := range s.Data[0].Y {
			if y == 1 {
				if left--; left < 0 {
					s.Data[0].Weights = append(s.Data[0].Weights, 0)
					continue
				}
			}
			s.Data[0].Weights = append(s.Data[0].Weights[:i], 1)
		}
		m := normOf(core.Shape{}).Must(t, s)
		assert.Equal(t, core.RefineBlend, m.Refinement, "%d events", events)
		assert.Greater(t, stat.Correlation(m.Coef, d.Truth(), nil), 0.8, "%d events", events)
	}
}

func TestWeightsSayHowMuchEachSourceCounted(t *testing.T) {
	d := denseDesign(glm.Gaussian, 20, 1)
	d.Rows = []int{60, 300, 300, 300, 300}
	s := d.Draw()
	for k := range s.Data {
		s.Data[k].Name = string(rune('a' + k))
	}
	weights := func() (all []float64) {
		for _, d := range normOf(core.Shape{}).Must(t, s).Datasets {
			all = append(all, d.Weight)
		}
		return all
	}
	all := weights()
	assert.Zero(t, all[0])
	assert.InDelta(t, 0.9, floats.Sum(all), 0.102)
	assert.Less(t, all[3], min(all[1], all[2], all[4])/5, "the source that points the other way")

	s.Options.Use = []string{"b", "e"}
	all = weights()
	assert.Equal(t, []float64{0, 0}, all[2:4])
	require.Positive(t, all[1])

	s.Options.Use, s.Options.Tau = nil, core.Fixed(3)
	all = weights()
	assert.Positive(t, all[1])
	assert.Zero(t, all[3], "a source beyond a given τ")
}

func TestManySourcesThatAgreeAreAsGoodAsPooling(t *testing.T) {
	d := denseDesign(glm.Binomial, 10, 1)
	d.Rows = slices.Repeat([]int{100}, 60)
	s := d.Draw()
	for k := range s.Data[1:] { // each source is drawn as the target is
		d.Seed, d.Rows = uint64(2+k), d.Rows[:1]
		s.Data[1+k] = d.Draw().Data[0]
		s.Data[1+k].Name = ""
	}
	m := normOf(core.Shape{}).Must(t, s)
	s.Options.Method, s.Options.Lambda = core.MethodPool, core.Fixed(0)
	assert.Less(t, floats.Distance(m.Coef, d.Truth(), 2), 1.25*floats.Distance(normOf(core.Shape{}).Must(t, s).Coef, d.Truth(), 2))
}

// The projection chooses among 2,000 coefficients, which this signal needs more than.
func TestProjectionKeepsADenseTruthDense(t *testing.T) {
	if testing.Short() {
		t.Skip("it is slow")
	}
	d := denseDesign(glm.Gaussian, 2600, 1)
	floats.Scale(3, d.Coef)
	d.Rows = []int{60, 300}
	s := d.Draw()
	s.Options.Refine = core.RefineBlend
	projected := normOf(core.Shape{}).Must(t, s)
	s.Options.Dense = true
	dense, fresh := normOf(core.Shape{}).Must(t, s), testkit.Matrix(testkit.Rand(9), 300, 2600, 0.7)
	change := floats.SubTo(make([]float64, 300), predict(t, projected, fresh), predict(t, dense, fresh))
	assert.Less(t, stat.Variance(change, nil), 0.002*dense.Validation.Final.Mean)
}
