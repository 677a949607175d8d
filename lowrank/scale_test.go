package lowrank_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestUnitsOfRowsAndColumnsDoNotMatter(t *testing.T) {
	eachCase(t, func(t *testing.T, shape core.Shape, s testkit.Case) {
		s = s.Fixed(0.15, 0.1, inf)
		s.Data = s.Data[:3]
		want := fitOf(shape).Must(t, s)
		units := make([]float64, len(want.Coef))
		for j := range units {
			units[j] = 1
			if j/shape.Cols == 1 {
				units[j] = 1e8
			}
			if j%shape.Cols == 2 {
				units[j] *= 1e-8
			}
			for k := range s.Data {
				s.MapColumn(k, j, func(v float64) float64 { return v * units[j] })
			}
		}
		got := fitOf(shape).Must(t, s)
		assert.Equal(t, want.Factors.Rank(), got.Factors.Rank())
		floats.Mul(got.Coef, units)
		for _, d := range got.Datasets {
			floats.Mul(d.Coef, units)
		}
		testkit.AssertClose(t, want, got, 1e-6)
	})
}

func TestStandardizingKeepsRank(t *testing.T) {
	s := design(glm.Gaussian, large).Draw().Fixed(0.45, inf, inf)
	s.Data = s.Data[:3]
	for j, spread := range testkit.Uniform(testkit.Rand(1), large.Rows*large.Cols, 0.6, 1.4) {
		for k := range s.Data {
			s.MapColumn(k, j, func(v float64) float64 { return v * spread })
		}
	}
	m := fitOf(large).Must(t, s)
	rank, values := m.Factors.Rank(), singularValues(t, large, m.Coef)
	assert.Contains(t, []int{1, 2, 3}, rank)
	assert.Less(t, values[rank], 1e-12*values[0])
}

func TestConstantRowHasNoEffect(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := design(family, small).Draw().Fixed(0.05, 0.03, inf)
		without := s.Clone()
		for k, d := range s.Data {
			without.Data[k].X = without.X(k).Slice(0, len(d.Y), 0, 9)
			for j := 9; j < 12; j++ {
				s.MapColumn(k, j, func(float64) float64 { return 0.1 })
			}
		}
		want := fitOf(core.Shape{Rows: 3, Cols: 3}).Must(t, without)
		assert.InDeltaSlice(t, append(want.Coef, 0, 0, 0), fitOf(small).Must(t, s).Coef, 1e-6)
	})
}
