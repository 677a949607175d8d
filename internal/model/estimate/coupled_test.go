package estimate_test

import (
	"encoding/json"
	"fmt"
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

// few is a small study with one useful source. eachCoupledWay gives it few features, which keeps tuning quick.
var few = testkit.Design{Features: 4, Rows: []int{60, 80}}

// eachCoupledWay is eachWay for four features and one family.
func eachCoupledWay(t *testing.T, d testkit.Design, family glm.Family, test func(t *testing.T, n norm, s testkit.Case)) {
	eachWay(t, d, func(t *testing.T, n norm, s testkit.Case) {
		if n.isNuclear() {
			n = normOf(core.Shape{Rows: 2, Cols: 2})
		}
		test(t, n, s)
	}, family)
}

func probabilities(t *testing.T, m *core.Model, x mat.Matrix) *mat.Dense {
	t.Helper()
	p, err := m.Probabilities(x)
	require.NoError(t, err)
	return p
}

func TestEveryMethodAndRefinementFindsCoupledEffects(t *testing.T) {
	t.Parallel()
	ways := map[string]core.Options{"dense": {Dense: true}, "all rows": {Method: core.MethodPool, ValidateAllRows: true}}
	for _, method := range core.Methods() {
		ways[string(method)] = core.Options{Method: method}
	}
	for _, refine := range []core.Refinement{core.RefineNone, core.RefineFineTune, core.RefineReweight, core.RefineBlend} {
		ways[string(refine)] = core.Options{Refine: refine}
	}
	for _, shape := range []core.Shape{{}, {Rows: 2, Cols: 2}} {
		testkit.Each(t, testkit.Coupled, func(t *testing.T, family glm.Family) {
			d := testkit.Design{Family: family, Features: 4, Rows: []int{120, 100, 100}}
			for name, o := range ways {
				if testing.Short() && shape.Rows > 0 && o.Method != "" { // the rivals are the same for both norms
					continue
				}
				s := d.Draw()
				s.Options, s.Options.Family, s.Options.Folds = o, family, 2
				if family == glm.Multinomial {
					for _, y := range s.Data[1].Y { // so that this source lacks class 0
						s.Data[1].Weights = append(s.Data[1].Weights, min(1, y))
					}
				}
				m := normOf(shape).Must(t, s)
				got := d.Error(m)
				testkit.MapCoefs(m, func(coef []float64) []float64 { return make([]float64, len(coef)) })
				assert.Less(t, got, d.Error(m)/2, "%s with the shape %v", name, shape)
			}
		})
	}
}

func TestDatasetThatSaysNothing(t *testing.T) {
	fill := func(x []float64, v float64) { copy(x, slices.Repeat([]float64{v}, len(x))) }
	for _, c := range []struct {
		family glm.Family
		spoil  func(d core.Dataset)
		says   string
	}{
		{glm.Cox, func(d core.Dataset) { clear(d.Events) }, "no events"},
		{glm.Cox, func(d core.Dataset) { fill(d.Y, 3); fill(d.Events, 1) }, "all its times are equal"},
		{glm.Cox, func(d core.Dataset) { clear(d.Events); d.Y[0], d.Events[0] = 1000, 1 }, "no row outlives"},
		{glm.Multinomial, func(d core.Dataset) { fill(d.Y, 2) }, "only one class"},
	} {
		eachCoupledWay(t, few, c.family, func(t *testing.T, n norm, s testkit.Case) {
			c.spoil(s.Data[1])
			m := n.Must(t, s)
			assert.Contains(t, m.Datasets[1].LeftOut, c.says)
			assert.Contains(t, fmt.Sprint(m.Warnings), `"source1" was left out`)
			want, _ := testkit.Final(n.Must(t, testkit.Case{Data: s.Data[:1], Options: s.Options}))
			got, _ := testkit.Final(m)
			assert.Equal(t, want, got)

			slices.Reverse(s.Data)
			_, err := n.Try(t.Context(), s)
			require.ErrorContains(t, err, `dataset "target"`)
			require.ErrorContains(t, err, c.says)
		})
	}
}

func TestHeldOutRowsAreDescribed(t *testing.T) {
	l1, d := normOf(core.Shape{}), few
	d.Family = glm.Multinomial
	s := d.Draw()
	s.Data[0].Weights, s.Data[0].Alpha = testkit.Uniform(testkit.Rand(1), 60, 0.5, 2), 3
	totals := make([]float64, 3)
	for i, y := range s.Data[0].Y {
		totals[int(y)] += s.Data[0].Weights[i]
	}
	var right float64
	for c, row := range l1.Must(t, s).Validation.Confusion {
		assert.InDelta(t, totals[c], floats.Sum(row), 1e-9)
		right += row[c]
	}
	assert.Greater(t, right, floats.Max(totals), "which always naming one class would reach")

	d.Family = glm.Cox
	s = d.Draw()
	assert.Greater(t, *l1.Must(t, s).Validation.Concordance, 0.65)
	s.Options.Lambda, s.Options.Refine = core.Fixed(100), core.RefineNone
	assert.Equal(t, 0.5, *l1.Must(t, s).Validation.Concordance, "of a model without features")
}

func TestTwoClassesAgreeWithBinomial(t *testing.T) {
	eachCoupledWay(t, few, glm.Binomial, func(t *testing.T, n norm, s testkit.Case) {
		want := predict(t, n.Must(t, s), s.Data[0].X)
		s.Options.Family = glm.Multinomial
		assert.InDeltaSlice(t, want, mat.Col(nil, 1, probabilities(t, n.optimal(t, s), s.Data[0].X)), 1e-12)
		if !isTuned(s) && !n.isNuclear() {
			s.Options.Ridge = 1e-7 // with which the loss is the multinomial's own
			assert.InDeltaSlice(t, want, mat.Col(nil, 1, probabilities(t, n.optimal(t, s), s.Data[0].X)), 1e-6)
		}
	})
}

func TestClassesAreOnlyLabels(t *testing.T) {
	eachCoupledWay(t, few, glm.Multinomial, func(t *testing.T, n norm, s testkit.Case) {
		want := n.Must(t, s)
		for k := range s.Data {
			s.Relabel(k, 0, -7.5)
			s.Relabel(k, 2, 1e200)
		}
		got := n.Must(t, s)
		testkit.AssertClose(t, want, got, 0)
		assert.Subset(t, []float64{-7.5, 1, 1e200}, predict(t, got, s.Data[0].X))
	})
}

func TestClassThatTheTargetHardlyHas(t *testing.T) {
	t.Parallel()
	for rows, says := range []string{`no row of class "2"`, `only one row of class "2"`, ""} {
		eachCoupledWay(t, few, glm.Multinomial, func(t *testing.T, n norm, s testkit.Case) {
			s.Relabel(0, 2, 0)
			copy(s.Data[0].Y, slices.Repeat([]float64{2}, rows))
			m := n.optimal(t, s)
			testkit.AssertWarning(t, says, m.Warnings)
			expected := floats.Sum(mat.Col(nil, 2, probabilities(t, m, s.Data[0].X)))
			assert.Greater(t, expected, 0.1)
			assert.Less(t, expected, 6.0)
			if isTuned(s) {
				assert.Less(t, m.Validation.Final.Mean, 2*math.Log(3), "which guessing would reach")
			}
		})
	}
}

func TestClassThatNoDatasetHas(t *testing.T) {
	eachCoupledWay(t, few, glm.Multinomial, func(t *testing.T, n norm, s testkit.Case) {
		s.Options.Classes = []string{"a", "b", "c", "unseen"}
		m := n.optimal(t, s)
		testkit.AssertWarning(t, `no row of class "unseen"`, m.Warnings)
		assert.Less(t, floats.Sum(mat.Col(nil, 3, probabilities(t, m, s.Data[0].X))), 1.0)
	})
}

// Two classes leave an interval of optima, whose middle must not move when a third is named.
func TestUnseenClassLeavesTheOthersAlone(t *testing.T) {
	l1, s := normOf(core.Shape{}), testkit.Design{Family: glm.Multinomial, Classes: 2}.Draw().Fixed(0.02, 0.03, 2.5)
	want := l1.Must(t, s)
	s.Options.Classes = []string{"a", "b", "unseen"}
	got := l1.optimal(t, s)
	for c, class := range want.Classes {
		assert.InDeltaSlice(t, class.Coef, got.Classes[c].Coef, l1.tol)
	}
}

func TestBadClassesAreRefused(t *testing.T) {
	for says, spoil := range map[string]func(s *testkit.Case){
		"looks like an id":          func(s *testkit.Case) { floats.Span(s.Data[0].Y, 1, 60) },
		"a fit takes at most 100":   func(s *testkit.Case) { floats.Span(s.Data[1].Y, 1, 200) },
		`two classes are named "a"`: func(s *testkit.Case) { s.Options.Classes = []string{"a", "b", "a"} },
		"among the 2 classes":       func(s *testkit.Case) { s.Options.Classes = []string{"a", "b"} },
		"from 0, not 0.5":           func(s *testkit.Case) { s.Options.Classes, s.Data[1].Y[3] = []string{"a", "b", "c"}, 0.5 },
	} {
		s := testkit.Design{Family: glm.Multinomial, Rows: []int{60, 200}}.Draw()
		spoil(&s)
		_, err := normOf(core.Shape{}).Try(t.Context(), s)
		assert.ErrorContains(t, err, says)
	}
}

// A partial likelihood depends on the times only through their order.
func TestOnlyTheOrderOfTheTimesMatters(t *testing.T) {
	eachCoupledWay(t, few, glm.Cox, func(t *testing.T, n norm, s testkit.Case) {
		want := n.Must(t, s)
		for k, d := range s.Data {
			first := floats.Min(d.Y)
			for i, y := range d.Y {
				d.Y[i] = math.Sqrt(y-first) * math.Pow(1e6, float64(k)) // so that some are 0
			}
		}
		got := n.Must(t, s)
		testkit.AssertClose(t, want, got, 0)
		assert.Equal(t, want.Baseline.LogHazard, got.Baseline.LogHazard)
	})
}

// Features far from zero leave the survival as it was, although e^η is then beyond a float64.
func TestSurvivalDoesNotDependOnTheOrigin(t *testing.T) {
	eachCoupledWay(t, few, glm.Cox, func(t *testing.T, n norm, s testkit.Case) {
		survival := func(s testkit.Case) []float64 {
			p, err := n.Must(t, s).Survival(s.Data[0].X, nil, []float64{1, 5, 20})
			require.NoError(t, err)
			return p.RawMatrix().Data
		}
		want := survival(s)
		mapColumn(s, 0, func(v float64) float64 { return v + 1e4 })
		s.EachStorage(t, func(t *testing.T, s testkit.Case) { assert.InDeltaSlice(t, want, survival(s), n.tol) })
	})
}

func TestOneEvent(t *testing.T) {
	eachCoupledWay(t, few, glm.Cox, func(t *testing.T, n norm, s testkit.Case) {
		for k := range s.Data {
			s := s.Clone()
			clear(s.Data[k].Events)
			s.Data[k].Y[0], s.Data[k].Events[0] = 4, 1
			m := n.optimal(t, s)
			assert.Less(t, floats.Norm(m.Coef, 2), 3.0)
			assert.Equal(t, k == 0, len(m.Baseline.Times) == 1)
		}
	})
}

// The censored rows outlive the events, so who had one still says who is at greater risk.
func TestTiedTimesWithCensoring(t *testing.T) {
	eachCoupledWay(t, few, glm.Cox, func(t *testing.T, n norm, s testkit.Case) {
		for k, d := range s.Data {
			for i := range d.Y {
				d.Y[i], d.Events[i] = 7, max(0, math.Copysign(1, s.X(k).At(i, 0)+s.X(k).At(i, 3)-0.3))
			}
		}
		m := n.optimal(t, s)
		assert.Positive(t, m.Coef[0])
		assert.Equal(t, []float64{7}, m.Baseline.Times)
	})
}

func TestTinyCoupledTargets(t *testing.T) {
	t.Parallel()
	testkit.Each(t, testkit.Coupled, func(t *testing.T, family glm.Family) {
		for _, rows := range [][]int{{2}, {3}, {2, 40}, {4, 40}, {6, 40}, {40, 2, 3}} {
			t.Run(fmt.Sprint(rows), func(t *testing.T) {
				eachCoupledWay(t, testkit.Design{Features: 4, Rows: rows}, family, func(t *testing.T, n norm, s testkit.Case) {
					for _, d := range s.Data {
						copy(d.Y, []float64{0, 1, 2})
						copy(d.Events, []float64{1})
					}
					eta, err := n.optimal(t, s).LinearPredictors(s.Data[0].X, nil)
					require.NoError(t, err)
					assert.Less(t, mat.Max(eta)-mat.Min(eta), 20.0, "the penalty keeps the fit from certainty")
				})
			})
		}
	})
}

func TestCoupledLossWithoutAMinimum(t *testing.T) {
	testkit.Each(t, testkit.Coupled, func(t *testing.T, family glm.Family) {
		eachCoupledWay(t, few, family, func(t *testing.T, n norm, s testkit.Case) {
			for k, d := range s.Data {
				for i, y := range d.Y {
					s.X(k).Set(i, 0, y/float64(k+1)) // which orders the times, or separates the classes
				}
			}
			if isTuned(s) {
				n.optimal(t, s)
				return
			}
			s = s.Fixed(0, 0, 0)
			s.Options.MaxIter = 100
			m, err := n.Try(t.Context(), s)
			require.NoError(t, err)
			assert.NotEmpty(t, m.Warnings)
			_, err = json.Marshal(m)
			assert.NoError(t, err)
		})
	})
}

// The classes lie in order along one feature, so a fit to the first two is sure that the third's rows are the second's.
func TestASourceIsNotBlamedForTheClassThatItLacks(t *testing.T) {
	s, rng := testkit.Case{Options: core.Options{Family: glm.Multinomial}}, testkit.Rand(1)
	for _, classes := range []int{3, 2} {
		x, y := testkit.Matrix(rng, 120, 4, 1), make([]float64, 120)
		for i := range y {
			y[i] = float64(i % classes)
			x.Set(i, 0, x.At(i, 0)+4*y[i]*y[i])
		}
		s.Data = append(s.Data, core.Dataset{X: x, Y: y})
	}
	assert.True(t, normOf(core.Shape{}).Must(t, s).Datasets[1].Selected)
}
