package estimate_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// first returns the study of the first few datasets.
func first(s testkit.Case, datasets int) testkit.Case {
	s.Data = s.Data[:datasets]
	return s
}

func scaleColumns(factor float64) func(testkit.Case, int) {
	return func(s testkit.Case, k int) {
		for _, j := range []int{0, k + 1, 7} {
			s.MapColumn(k, j, func(v float64) float64 { return factor * v })
		}
	}
}

func scaleResponse(factor float64) func(testkit.Case, int) {
	return func(s testkit.Case, k int) { floats.Scale(factor, s.Data[k].Y) }
}

func TestSpoiltSourcesDoNoHarm(t *testing.T) {
	t.Parallel()
	const draws = 8
	measured := []glm.Family{glm.Gaussian, glm.Poisson}
	faults := map[string]struct {
		families []glm.Family
		spoil    func(s testkit.Case, k int)
	}{
		"columns times 1000":  {testkit.Families, scaleColumns(1000)},
		"columns times 0.001": {testkit.Families, scaleColumns(0.001)},
		"columns times 18":    {testkit.Families, scaleColumns(18)},
		"a code in x": {testkit.Families, func(s testkit.Case, k int) {
			for i := range 3 {
				s.X(k).Set(7*i, i%2, []float64{-999, 9999}[k%2])
			}
		}},
		"a code in y":           {measured, func(s testkit.Case, k int) { s.Data[k].Y[3], s.Data[k].Y[9] = 9999, 9999 }},
		"response times 1000":   {measured, scaleResponse(1000)},
		"response times 0.001":  {measured, scaleResponse(0.001)},
		"response with a minus": {[]glm.Family{glm.Gaussian}, scaleResponse(-1)},
		"flipped labels": {[]glm.Family{glm.Binomial}, func(s testkit.Case, k int) {
			floats.Scale(-1, s.Data[k].Y)
			floats.AddConst(1, s.Data[k].Y)
		}},
	}
	// The checks of the data know the family and not the norm, so the slower norm takes one family.
	for name, c := range map[string]struct {
		shape  core.Shape
		family glm.Family
	}{
		"l1/gaussian": {family: glm.Gaussian}, "l1/binomial": {family: glm.Binomial}, "l1/poisson": {family: glm.Poisson},
		"nuclear/gaussian": {core.Shape{Rows: 3, Cols: 4}, glm.Gaussian},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n, family := normOf(c.shape), c.family
			if testing.Short() && n.isNuclear() {
				t.Skip("slow")
			}
			// meanError fits the target, a good source, and two more that are spoilt, or left out if spoil is nil.
			meanError := func(spoil func(testkit.Case, int)) (sum float64) {
				for seed := range uint64(draws) {
					d := testkit.Design{Family: family, Seed: seed, Rows: []int{60, 150, 150, 1, 150}}
					s := d.Draw()
					if s.Data = slices.Delete(s.Data, 3, 4); spoil == nil {
						s = first(s, 2)
					}
					for k := 2; k < len(s.Data); k++ {
						spoil(s, k)
					}
					sum += floats.Distance(n.Must(t, s).Coef, d.Truth(), 2) / draws
				}
				return sum
			}
			without := meanError(nil)
			for name, fault := range faults {
				if slices.Contains(fault.families, family) {
					assert.Less(t, meanError(fault.spoil), 1.25*without, name)
				}
			}
		})
	}
}

func TestCodedRowsOfASourceAreLeftOut(t *testing.T) {
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		clean := s.Clone()
		clean.Data[1].Weights = slices.Repeat([]float64{1}, len(s.Data[1].Y))
		clean.Data[1].Weights[4], clean.Data[1].Weights[30] = 0, 0
		want := n.Must(t, clean)
		s.X(1).Set(4, 2, -999)
		s.X(1).Set(30, 2, -999)
		s.EachStorage(t, func(t *testing.T, s testkit.Case) {
			m := n.Must(t, s)
			testkit.AssertClose(t, want, m, 10*n.tol)
			require.Len(t, m.Warnings, 1)
			assert.Regexp(t, `dataset "source1", row 5, column "x3": -999 .* 2 rows left out`, m.Warnings[0])
		})
	})
}

func TestCodeInTheTargetIsReportedAndKept(t *testing.T) {
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		s.Data[0].Y[6] = 9999
		s = first(s, 1)
		assert.Regexp(t, `dataset "target", row 7, column "y": 9999 .* kept`, n.optimal(t, s).Warnings)
	}, glm.Gaussian)
}

func TestColumnInAnotherUnitIsConverted(t *testing.T) {
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		want := n.Must(t, s)
		want.Datasets[2].Coef[1] /= 1000
		s.MapColumn(2, 1, func(v float64) float64 { return 1000 * v })
		s.EachStorage(t, func(t *testing.T, s testkit.Case) {
			m := n.Must(t, s)
			testkit.AssertClose(t, want, m, 10*n.tol)
			require.Len(t, m.Warnings, 1)
			assert.Contains(t, m.Warnings[0], `dataset "source2", column "x2": its values are about 1000 times the target's`)
		})
	})
}

func TestColumnOfMostlyCodesIsNotUsed(t *testing.T) {
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		for i := range 50 {
			s.X(1).Set(i, 0, 99999)
		}
		m := n.Must(t, s)
		assert.Zero(t, m.Datasets[1].Coef[0])
		assert.Greater(t, m.Coef[0], 0.25)
		assert.Regexp(t, `dataset "source1", column "x1": .* not used`, m.Warnings)
	})
}

func TestTargetAloneIsTheFitWithoutSources(t *testing.T) {
	eachWay(t, testkit.Design{Rows: []int{100, 1, 1, 300}}, func(t *testing.T, n norm, s testkit.Case) {
		if !isTuned(s) {
			return
		}
		s.Data = slices.Delete(s.Data, 1, 3) // which leaves the harmful source
		scaleColumns(3)(s, 1)
		want, m := n.Must(t, first(s, 1)), n.Must(t, s)
		assert.InEpsilon(t, want.Validation.Final.Mean, m.Validation.TargetAlone.Mean, 1e-9)
		require.Empty(t, testkit.Selected(m))
		s.Options.Tau = core.Fixed(0) // which also keeps the source out of the blend
		assert.InDeltaSlice(t, predict(t, want, s.Data[0].X), predict(t, n.Must(t, s), s.Data[0].X), 1e-9)
	})
}

// stack returns the rows of a and then those of b.
func stack(a, b core.Dataset) core.Dataset {
	var x mat.Dense
	x.Stack(a.X, b.X)
	return core.Dataset{X: &x, Y: slices.Concat(a.Y, b.Y)}
}

func TestCopiesOfTheTargetAreLeftOut(t *testing.T) {
	t.Parallel()
	eachWay(t, testkit.Design{Rows: []int{40, 90}}, func(t *testing.T, n norm, s testkit.Case) {
		want, target := n.Must(t, s), s.Clone().Data[0]
		rounded := s.Clone().Data[0]
		rounded.X.(*mat.Dense).Apply(func(_, _ int, v float64) float64 { return math.Round(v*1e4) / 1e4 }, target.X)
		few := core.Dataset{X: s.X(0).Slice(0, 3, 0, 12), Y: target.Y[:3]}
		for says, sources := range map[string][]core.Dataset{
			`"source1", row 1: the first of 40 copies`:  {stack(target, s.Data[1])},
			`"source1", row 91: the first of 40 copies`: {stack(s.Data[1], rounded)},
			`"source1", row 91: the first of 3 copies`:  {stack(s.Data[1], few)},
			`"source2", row 1: the first of 40 copies`:  {s.Data[1], target},
		} {
			m := n.Must(t, testkit.Case{Data: append(s.Data[:1:1], sources...), Options: s.Options}.Sparse())
			assert.Contains(t, strings.Join(m.Warnings, "\n"), says)
			assert.InDeltaSlice(t, want.Coef, m.Coef, 10*n.tol, says)
		}
	})
}

func TestOneEventGivesTheInterceptAlone(t *testing.T) {
	eachWay(t, testkit.Design{Rows: []int{60}}, func(t *testing.T, n norm, s testkit.Case) {
		for events := 1; events <= 2 && isTuned(s); events++ {
			clear(s.Data[0].Y[events-1:])
			s.Data[0].Y[events-1] = 1
			m := n.Must(t, s)
			assert.Equal(t, make([]float64, 12), m.Coef)
			assert.InDelta(t, float64(events)/60, m.Family.Mean(m.Intercept), 1e-9)
			assert.Regexp(t, "the target has only (one row|2 rows)", m.Warnings)
		}
	}, glm.Binomial, glm.Poisson)
}

func TestExposureAsAnOffset(t *testing.T) {
	eachWay(t, testkit.Design{Rows: []int{300}}, func(t *testing.T, n norm, s testkit.Case) {
		d := &s.Data[0]
		years := testkit.Uniform(testkit.Rand(1), len(d.Y), 0.01, 1)
		offset := func(f func(years float64) float64) testkit.Case {
			for i, y := range years {
				d.Offset[i] = f(y)
			}
			return s
		}
		d.Offset = make([]float64, len(d.Y))
		for i, y := range years {
			d.Y[i] = math.Round(10 * y * (1 + d.Y[i]))
		}
		assert.Empty(t, n.Must(t, offset(func(y float64) float64 { return math.Log(365 * y) })).Warnings)
		assert.Regexp(t, `column "offset": .* give its log`, n.Must(t, offset(func(y float64) float64 { return y })).Warnings)
		_, err := n.Try(t.Context(), offset(func(y float64) float64 { return 365 * y }))
		assert.Regexp(t, `dataset "target", column "offset": .* give its log`, err)
	}, glm.Poisson)
}

func TestSavedOptionsRepeatTheFit(t *testing.T) {
	eachNorm(t, func(t *testing.T, n norm) {
		s := testkit.Design{}.Draw()
		s.Options = core.Options{Seed: 7, Folds: 4, Refine: core.RefineReweight, Use: []string{"source1", "source2"}, Tau: core.Fixed(inf)}
		if s.Data[1].Alpha, s.Data[2].LambdaQ = 0.5, core.Fixed(inf); !n.isNuclear() {
			s.Options.Ridge, s.Options.PenaltyFactors = 0.3, testkit.Uniform(testkit.Rand(1), 12, 0.5, 2)
		}
		want, saved := n.Must(t, s), new(core.Model)
		assert.Greater(t, want.Refined.Lambda, 0.0)
		assert.NotEqual(t, want.LambdaQ, want.Refined.LambdaQ)
		data, err := json.Marshal(want)
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(data, saved))
		again := testkit.Design{}.Draw()
		for k, d := range saved.Datasets {
			again.Data[k].Alpha, again.Data[k].LambdaQ = d.Alpha, d.LambdaQ
		}
		again.Options = *saved.Options
		assert.Equal(t, fmt.Sprint(want.Coef, want.Refined), fmt.Sprint(n.Must(t, again).Coef, saved.Refined))
	})
}
