package sparse_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/input/simulate"
)

func TestTuningFindsTheUsefulSources(t *testing.T) {
	for _, design := range []string{"ho-s", "ho-d", "he-s", "he-d"} {
		t.Run(design, func(t *testing.T) {
			draw, err := simulate.Draw(simulate.Config{Design: design, Seed: 1, Useful: 3, Harmful: 2})
			require.NoError(t, err)
			s := testkit.Case{Data: append([]core.Dataset{draw.Target}, draw.Sources...)}
			m, alone := fit.Must(t, s), fit.Must(t, testkit.Case{Data: s.Data[:1]})
			assert.Equal(t, []int{1, 2, 3}, testkit.Selected(m))
			assert.Less(t, floats.Distance(draw.Coef, m.Coef, 2), floats.Distance(draw.Coef, alone.Coef, 2))
			require.NotNil(t, m.Validation)
			assert.Less(t, m.Validation.Final.Mean, m.Validation.TargetAlone.Mean)
			assert.Greater(t, m.Validation.Final.Mean, 0.7, "held-out loss cannot be far below the noise's variance of 1")
		})
	}
}

func TestReportedParametersReproduceTheFit(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		for seed := range uint64(6) {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				s := testkit.Design{Family: family, Seed: seed, Features: 30}.Draw()
				s.Options.Refine = core.RefineNone
				m := fit.Must(t, s)
				testkit.AssertOptimal(t, s, m)
				refit := fit.Must(t, s.Fixed(m.Lambda, m.LambdaQ, m.Tau))
				assert.Empty(t, m.Warnings)
				if !m.TauSelectsOthers {
					testkit.AssertClose(t, m, refit, 1e-8)
					return
				}
				assert.NotEqual(t, testkit.Selected(m), testkit.Selected(refit))
			})
		}
	})
}

func TestEachSubsetOfFixedParameters(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		for subset := range 8 {
			t.Run(fmt.Sprintf("%03b", subset), func(t *testing.T) {
				design := testkit.Design{Family: family, Rows: []int{150, 200, 200, 200}}
				s := design.Draw()
				given := []float64{0.04, 0.03, floats.Norm(design.Truth(), 1)} // τ is half way to the harmful source
				params := []*core.Param{&s.Options.Lambda, &s.Options.LambdaQ, &s.Options.Tau}
				for i, p := range params {
					if subset>>i&1 == 1 {
						*p = core.Fixed(given[i])
					}
				}
				m := fit.Must(t, s)
				testkit.AssertOptimal(t, s, m)
				assert.Equal(t, []int{1, 2}, testkit.Selected(m))
				assert.Equal(t, subset == 7, m.Validation == nil)
				for i, got := range []float64{m.Lambda, m.LambdaQ, m.Tau} {
					assert.Positive(t, got)
					if _, fixed := params[i].Value(); fixed {
						assert.Equal(t, given[i], got)
					}
				}
			})
		}
	})
}

func TestTuningWithEachVariation(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		for _, v := range variations {
			t.Run(v.name, func(t *testing.T) {
				s := testkit.Design{Family: family}.Draw()
				v.apply(&s)
				testkit.AssertOptimal(t, s, fit.Must(t, s))
			})
		}
	})
}

func TestRefinementsLeaveTheSelectionAlone(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		tunedAndFixed(t, testkit.Design{Family: family}.Draw(), func(t *testing.T, s testkit.Case) {
			s.Options.Refine = core.RefineNone
			plain := fit.Must(t, s)
			assert.Equal(t, plain.Datasets[0].Coef, plain.Coef)
			assert.Equal(t, plain.Datasets[0].Intercept, plain.Intercept)
			for _, refine := range []core.Refinement{core.RefineAuto, core.RefineFineTune, core.RefineReweight} {
				s.Options.Refine = refine
				m := fit.Must(t, s)
				testkit.AssertOptimal(t, s, m)
				assert.Equal(t, testkit.Selected(plain), testkit.Selected(m), refine)
				if refine != core.RefineAuto || m.Lambda == plain.Lambda && m.LambdaQ == plain.LambdaQ { // a blend may skip the search for those
					assert.InDeltaSlice(t, plain.Coef, m.Datasets[0].Coef, 1e-8, refine)
				}
				assert.NotNil(t, m.Validation, refine)
				if refine == core.RefineAuto {
					assert.NotEqual(t, core.RefineAuto, m.Refinement)
					assert.Equal(t, m.Refinement == core.RefineNone, floats.EqualApprox(m.Datasets[0].Coef, m.Coef, 1e-8), "%s must say what was done", m.Refinement)
				} else {
					assert.Equal(t, refine, m.Refinement)
				}
			}
		})
	})
}

func TestRefinementsUndoShrinkage(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		design := testkit.Design{Family: family, Rows: []int{400, 400, 400}}
		lambda := map[glm.Family]float64{glm.Gaussian: 0.2, glm.Binomial: 0.05, glm.Poisson: 0.2}[family]
		s := design.Draw().Fixed(lambda, 0.1, math.Inf(1))
		for _, refine := range []core.Refinement{core.RefineAuto, core.RefineFineTune, core.RefineReweight} {
			s.Options.Refine = refine
			m := fit.Must(t, s)
			before := floats.Distance(design.Truth(), m.Datasets[0].Coef, 2)
			assert.Less(t, floats.Distance(design.Truth(), m.Coef, 2), 0.7*before, refine)
		}
	})
}

func TestSourceInOtherUnitsIsRejected(t *testing.T) {
	s := testkit.Design{Rows: []int{100, 200, 200}}.Draw()
	floats.Scale(100, s.Data[2].Y)
	assert.Equal(t, []int{1}, testkit.Selected(fit.Must(t, s)))
	s.Data = []core.Dataset{s.Data[0], s.Data[2]}
	assert.Empty(t, testkit.Selected(fit.Must(t, s)), "as the only source")
}

func TestFoldsAndSeed(t *testing.T) {
	s := testkit.Design{}.Draw()
	first := fit.Must(t, s).Validation
	assert.Equal(t, 5, first.Folds)
	s.Options.Seed = 1
	assert.NotEqual(t, first.Final, fit.Must(t, s).Validation.Final)
	for given, want := range map[int]int{2: 2, 1000: len(s.Data[0].Y)} {
		s.Options.Folds = given
		assert.Equal(t, want, fit.Must(t, s).Validation.Folds)
	}
}

func TestRowsWithoutWeightDoNotAffectTuning(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family}.Draw()
		for k, d := range s.Data {
			s.Data[k].Weights = testkit.Uniform(testkit.Rand(1), len(d.Y), 0.5, 2)
			s.Data[k].Weights[0] = 0
		}
		want := fit.Must(t, s)
		for k, d := range s.Data {
			d.Y[0] = 1
			floats.Scale(1e4, s.X(k).RawRowView(0))
		}
		testkit.AssertClose(t, want, fit.Must(t, s), 1e-8)
	})
}
