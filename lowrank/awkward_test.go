package lowrank_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/testkit"
)

func TestUnitsOfTheResponseDoNotMatter(t *testing.T) {
	s := design(glm.Gaussian, small).Draw()
	want := fitOf(small).Must(t, s)
	for _, unit := range []float64{1e-8, 1e8} {
		s := s.Clone()
		for _, d := range s.Data {
			floats.Scale(unit, d.Y)
		}
		got := fitOf(small).Must(t, s)
		floats.Scale(1/unit, got.Coef)
		assert.InDeltaSlice(t, want.Coef, got.Coef, 1e-6)
	}
}

func TestLargeMeanDoesNotMatter(t *testing.T) {
	eachCase(t, func(t *testing.T, shape core.Shape, s testkit.Study) {
		s = s.Fixed(0.1, 0.05, inf)
		want := fitOf(shape).Must(t, s)
		for k := range s.Data {
			s.MapColumn(k, 1, func(v float64) float64 { return v + 1e9 })
		}
		s.EachStorage(t, func(t *testing.T, s testkit.Study) {
			assert.InDeltaSlice(t, want.Coef, fitOf(shape).Must(t, s).Coef, 1e-6)
		})
	})
}

func TestConstantResponse(t *testing.T) {
	s := design(glm.Gaussian, small).Draw()
	for _, d := range s.Data {
		clear(d.Y)
		floats.AddConst(0.1, d.Y)
	}
	m := fitOf(small).Must(t, s)
	assert.Zero(t, m.Factors.Rank())
	assert.InDelta(t, 0.1, m.Intercept, 1e-15)
}

func TestSeparableClasses(t *testing.T) {
	d := design(glm.Binomial, small)
	floats.Scale(1e6, d.Coef)
	m := fitOf(small).Must(t, d.Draw())
	assert.Greater(t, floats.Dot(m.Coef, d.Coef), 0.95*floats.Norm(m.Coef, 2)*floats.Norm(d.Coef, 2))
}

func TestCountsNearAMillion(t *testing.T) {
	for _, shape := range []core.Shape{small, large} {
		s := design(glm.Poisson, shape).Draw()
		want := fitOf(shape).Must(t, s.Fixed(0.1, 0.05, inf))
		for _, d := range s.Data {
			floats.Scale(1e6, d.Y)
		}
		assert.InDeltaSlice(t, want.Coef, fitOf(shape).Must(t, s.Fixed(0.1e6, 0.05e6, inf)).Coef, 1e-6)
	}
}

func TestTinyDatasets(t *testing.T) {
	d := design(glm.Gaussian, small)
	d.Rows = []int{5, 2, 200}
	m := fitOf(small).Must(t, d.Draw().Fixed(0.05, 0.1, inf))
	assert.Less(t, floats.Distance(m.Coef, d.Coef, 2), floats.Norm(d.Coef, 2)/2)
}
