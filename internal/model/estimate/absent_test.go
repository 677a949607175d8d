package estimate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func lose(s testkit.Case, k, j int) {
	s.MapColumn(k, j, func(float64) float64 { return 0 })
	s.Data[k].Absent = append(s.Data[k].Absent, j)
}

func TestEverySolutionWithAbsentFeaturesIsOptimal(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		c := drawInstance(t, false, slices.Concat(testkit.Families, testkit.Coupled))
		c.maybeTuned(t)
		for k := 1; k < len(c.Data); k++ {
			for j := 1; j < c.layout.Rows*c.layout.Cols; j++ {
				if rapid.Bool().Draw(t, "absent") {
					lose(c.Case, k, j)
				}
			}
		}
		if !isTuned(c.Case) {
			c.Options.Tau = core.Fixed(inf) // the surcharge depends on the selection, which may then not settle
		}
		if rapid.Bool().Draw(t, "sparse") {
			c.Case = c.Sparse()
		}
		c.optimal(t, c.Case)
	})
}

func TestAnAbsentFeatureIsNoEvidenceOfZero(t *testing.T) {
	d, n := testkit.Design{Features: 30, Rows: []int{80, 400, 400}}, normOf(core.Shape{})
	s := d.Draw()
	lose(s, 1, 0)
	lose(s, 2, 0)
	m := n.optimal(t, s)
	assert.InDelta(t, d.Truth()[0], m.Coef[0], 0.25)
	assert.Equal(t, []int{0}, m.Datasets[1].Absent)

	s = s.Fixed(0.03, inf, inf)
	absent := n.optimal(t, s)
	s.Options.Solver, s.Options.Tol = core.SolverADMM, 1e-9
	assert.InDeltaSlice(t, absent.Coef, n.Must(t, s).Coef, 1e-6)
	s.Options.Solver, s.Data[1].Absent, s.Data[2].Absent = "", nil, nil
	assert.Less(t, math.Abs(n.Must(t, s).Coef[0]), absent.Coef[0], "columns of zeros that are not marked")
}

func TestTheOriginOfAnAbsentFeatureChangesNoPrediction(t *testing.T) {
	const shift = 100
	s, n := testkit.Design{Rows: []int{30, 200, 200}}.Draw(), normOf(core.Shape{})
	lose(s, 1, 0)
	centred := n.Must(t, s)
	require.True(t, centred.Datasets[1].Selected)
	for _, k := range []int{0, 2} {
		s.MapColumn(k, 0, func(x float64) float64 { return x + shift })
	}
	shifted := n.Must(t, s)
	assert.InDelta(t, centred.Intercept, shifted.Intercept+shift*shifted.Coef[0], 1e-6)
}

func TestBadAbsentFeatures(t *testing.T) {
	for says, spoil := range map[string]func(s testkit.Case){
		"only a source":    func(s testkit.Case) { lose(s, 0, 2) },
		"is not all zero":  func(s testkit.Case) { s.Data[1].Absent = []int{2} },
		"not among the 12": func(s testkit.Case) { s.Data[1].Absent = []int{12} },
	} {
		s := testkit.Design{}.Draw()
		spoil(s)
		_, err := normOf(core.Shape{}).Try(t.Context(), s)
		require.ErrorContains(t, err, says)
	}
	s := testkit.Design{}.Draw()
	lose(s, 1, 2)
	_, err := normOf(core.Shape{Rows: 3, Cols: 4}).Try(t.Context(), s)
	require.ErrorContains(t, err, "every entry")
}
