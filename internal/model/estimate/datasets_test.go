package estimate_test

import (
	"fmt"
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

func TestOneSourceOrNone(t *testing.T) {
	eachWay(t, testkit.Design{Rows: []int{100, 200}}, func(t *testing.T, n norm, s testkit.Case) {
		assert.Equal(t, []int{1}, testkit.Selected(n.optimal(t, s)))
		s.Data = s.Data[:1]
		assert.Positive(t, n.optimal(t, s).Coef[0])
	})
}

func TestTinyDatasets(t *testing.T) {
	t.Parallel()
	for _, rows := range [][]int{{1}, {2}, {1, 50}, {2, 50}, {3, 3}, {5, 50, 50}, {50, 2, 2}, {50, 1, 50}} {
		families := testkit.Families
		if slices.Contains(rows, 1) { // one row is one class
			families = []glm.Family{glm.Gaussian, glm.Poisson}
		}
		t.Run(fmt.Sprint(rows), func(t *testing.T) {
			eachWay(t, testkit.Design{Rows: rows}, func(t *testing.T, n norm, s testkit.Case) {
				for _, d := range s.Data {
					copy(d.Y, []float64{1, 0})
				}
				if v := n.optimal(t, s).Validation; v != nil {
					assert.Equal(t, min(5, rows[0]), v.Folds)
				}
				if !isTuned(s) {
					for _, s.Options.Refine = range []core.Refinement{core.RefineFineTune, core.RefineReweight} {
						n.Must(t, s.Sparse())
					}
				}
			}, families...)
		})
	}
}

// Three rows are always separable, and their held-out loss may fall for as long as λ does.
func TestTinyTargetKeepsAPenalty(t *testing.T) {
	eachNorm(t, func(t *testing.T, n norm) {
		for seed := range uint64(25) {
			s := testkit.Design{Family: glm.Binomial, Rows: []int{3}, Seed: seed}.Draw()
			copy(s.Data[0].Y, []float64{1, 0})
			assert.Greater(t, n.optimal(t, s).Lambda, 1e-3)
		}
	})
}

func TestTwoHundredSources(t *testing.T) {
	t.Parallel()
	d := testkit.Design{Features: 4, Rows: slices.Repeat([]int{60}, 201)}
	eachWay(t, d, func(t *testing.T, n norm, s testkit.Case) {
		if n.isNuclear() {
			n = normOf(core.Shape{Rows: 2, Cols: 2})
		}
		if !isTuned(s) {
			n.optimal(t, s)
			return
		}
		d.Family = s.Options.Family
		m := n.Must(t, s)
		var useful, harmful float64
		for _, k := range testkit.Selected(m) {
			if k%3 == 0 {
				harmful++
			} else {
				useful++
			}
		}
		assert.Greater(t, useful, 50.0)
		assert.Less(t, harmful, useful/10)
		assert.Less(t, floats.Distance(m.Coef, d.Truth(), 2), floats.Norm(d.Truth(), 2)/3)
	})
}

func TestMisleadingSourceIsRejected(t *testing.T) {
	t.Parallel()
	shuffle := func(d core.Dataset) {
		testkit.Rand(5).Shuffle(len(d.Y), func(i, j int) { d.Y[i], d.Y[j] = d.Y[j], d.Y[i] })
	}
	flip := func(d core.Dataset) { d.X.(*mat.Dense).Scale(-1, d.X) } // which, for binomial, flips the labels
	for name, c := range map[string]struct {
		rows  int
		spoil func(d core.Dataset)
	}{"pure noise": {200, shuffle}, "flipped": {200, flip}, "large and wrong": {10000, flip}} {
		t.Run(name, func(t *testing.T) {
			eachWay(t, testkit.Design{Rows: []int{100, 200, c.rows}}, func(t *testing.T, n norm, s testkit.Case) {
				c.spoil(s.Data[2])
				truth := testkit.Design{Family: s.Options.Family}.Truth()
				if !isTuned(s) { // τ is then the user's to choose, between the own fits' distances
					own := n.Must(t, s.Fixed(0.04, 0.03, 0)).Datasets
					s.Options.Tau = core.Fixed((own[1].Distance + own[2].Distance) / 2)
				}
				m := n.Must(t, s)
				assert.False(t, m.Datasets[2].Selected)
				s.Data = []core.Dataset{s.Data[0], s.Data[2]}
				only := n.Must(t, s)
				assert.Empty(t, testkit.Selected(only), "as the only source")
				s.Data = s.Data[:1]
				alone := floats.Distance(n.Must(t, s).Coef, truth, 2)
				assert.Less(t, floats.Distance(m.Coef, truth, 2), 1.1*alone)
				assert.Less(t, floats.Distance(only.Coef, truth, 2), 1.1*alone)
			})
		})
	}
}

func TestIterationLimitGivesTheBestIterate(t *testing.T) {
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		s.Options.Tau, s.Options.MaxIter = core.Fixed(inf), 2
		m, err := n.Try(t.Context(), s)
		require.NoError(t, err)
		assert.False(t, m.Converged)
		assert.Contains(t, fmt.Sprint(m.Warnings), "raise the iteration limit")
		// Descent lowers the objective at every step, and ADMM goes back to its least violation.
		for !isTuned(s) && !m.Converged && s.Options.MaxIter < 60 {
			s.Options.MaxIter++
			next, err := n.Try(t.Context(), s)
			require.NoError(t, err)
			if n.isNuclear() {
				assert.LessOrEqual(t, next.Optimality, m.Optimality)
			} else {
				assert.LessOrEqual(t, next.Objective, m.Objective+1e-14)
			}
			m = next
		}
	})
}
