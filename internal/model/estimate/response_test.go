package estimate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestUnitsOfTheResponse(t *testing.T) {
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, base testkit.Case) {
		if !n.isNuclear() {
			base.Options.Ridge = 0.5 // whose term must follow the units too
		}
		want := n.Must(t, base)
		for _, unit := range []float64{1e-8, 1e8} {
			s := base.Clone()
			for _, d := range s.Data {
				floats.Scale(unit, d.Y)
			}
			if !isTuned(s) {
				s = s.Fixed(unit*want.Lambda, unit*want.LambdaQ, unit*want.Tau)
			}
			got := n.Must(t, s)
			assert.Equal(t, testkit.Selected(want), testkit.Selected(got))
			assert.InEpsilon(t, want.Lambda*unit, got.Lambda, 1e-7)
			floats.Scale(1/unit, got.Coef)
			assert.InDeltaSlice(t, want.Coef, got.Coef, n.tol)
			assert.InDelta(t, want.Intercept, got.Intercept/unit, n.tol)
		}
	}, glm.Gaussian)
}

func TestConstantResponse(t *testing.T) {
	t.Parallel()
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		for k, d := range s.Data {
			s.Data[k].Y = slices.Repeat([]float64{0.1}, len(d.Y))
		}
		for _, s.Data = range [][]core.Dataset{s.Data, s.Data[:1]} {
			s.EachStorage(t, func(t *testing.T, s testkit.Case) {
				m := n.Must(t, s)
				assert.Equal(t, make([]float64, len(m.Coef)), m.Coef)
				assert.InDelta(t, 0.1, m.Family.Mean(m.Intercept), 1e-12)
			})
		}
	}, glm.Gaussian, glm.Poisson)
}

func TestConstantTargetAmongVaryingSources(t *testing.T) {
	eachNorm(t, func(t *testing.T, n norm) {
		for _, family := range []glm.Family{glm.Gaussian, glm.Poisson} {
			s := testkit.Design{Family: family}.Draw()
			s.Data[0].Y = slices.Repeat([]float64{2}, len(s.Data[0].Y))
			m := n.Must(t, s)
			assert.Equal(t, make([]float64, len(m.Coef)), m.Coef, family)
			assert.InDelta(t, 2, family.Mean(m.Intercept), 1e-12, family)
		}
	})
}

func TestResponseWithoutAFiniteIntercept(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		family glm.Family
		y      float64
		says   string
	}{{glm.Binomial, 0, "one class"}, {glm.Binomial, 1, "one class"}, {glm.Poisson, 0, "all zero"}} {
		eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
			s.Data[1].Y = slices.Repeat([]float64{c.y}, len(s.Data[1].Y))
			m := n.Must(t, s)
			assert.Contains(t, m.Datasets[1].LeftOut, c.says)
			assert.False(t, m.Datasets[1].Selected)
			require.NotEmpty(t, m.Warnings)
			assert.Contains(t, m.Warnings[0], "source1")
			rest := testkit.Case{Data: slices.Delete(slices.Clone(s.Data), 1, 2), Options: s.Options}
			assert.Equal(t, n.Must(t, rest).Coef, m.Coef)

			s.Data = s.Data[1:]
			_, err := n.Try(t.Context(), s)
			require.ErrorContains(t, err, `dataset "target"`)
			require.ErrorContains(t, err, c.says)

			s.Options.NoIntercept = true
			n.optimal(t, s)
		}, c.family)
	}
}

// With so few events, most folds hold out a constant response, and one may be left with one.
func TestRareEvents(t *testing.T) {
	t.Parallel()
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		clear(s.Data[0].Y)
		for events := range 2 {
			s.Data[0].Y[events] = 1
			assert.Equal(t, isTuned(s) && (events > 0 || s.Options.Family == glm.Gaussian), n.optimal(t, s).Validation != nil)
		}
	})
}

func TestSeparableClasses(t *testing.T) {
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		for k, d := range s.Data {
			for i := range d.Y {
				d.Y[i] = float64(i % 2)
				s.X(k).Set(i, 0, (2*d.Y[i]-1)*(0.5+math.Abs(s.X(k).At(i, 0))))
			}
		}
		assert.InDeltaSlice(t, s.Data[0].Y, predict(t, n.optimal(t, s), s.Data[0].X), 0.499)
		if isTuned(s) {
			return
		}
		s.Options.MaxIter = 1000
		m, err := n.Try(t.Context(), s.Fixed(0, 0, 0)) // which has no minimum
		require.NoError(t, err)
		assert.Less(t, floats.Norm(m.Coef, 1), 1e4)
		assert.InDeltaSlice(t, s.Data[0].Y, predict(t, m, s.Data[0].X), 1e-5)
		assert.NotEmpty(t, m.Warnings)
	}, glm.Binomial)
}

func TestCountsNearAMillion(t *testing.T) {
	truth := testkit.Design{Family: glm.Poisson}.Truth()
	eachWay(t, testkit.Design{Rows: []int{60, 90}}, func(t *testing.T, n norm, s testkit.Case) {
		for k, d := range s.Data {
			for i := range d.Y {
				d.Y[i] = math.Round(1e6 * math.Exp(floats.Dot(s.X(k).RawRowView(i), truth)))
			}
		}
		s.EachStorage(t, func(t *testing.T, s testkit.Case) {
			m := n.Must(t, s)
			assert.InDeltaSlice(t, truth, m.Coef, 0.01)
			assert.InDelta(t, math.Log(1e6), m.Intercept, 0.01)
		})
	}, glm.Poisson)
}

func TestLargeFeatures(t *testing.T) {
	t.Parallel()
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		large := s.Clone()
		for k := range s.Data {
			large.X(k).Scale(1e4, large.X(k))
		}
		assert.InEpsilonSlice(t, predict(t, n.Must(t, s), s.Data[0].X), predict(t, n.Must(t, large), large.Data[0].X), n.tol)

		large.Options.NoStandardize = true
		n.Must(t, large)

		s.X(0).Set(0, 0, 5000) // held out, this row's mean overflows
		n.optimal(t, s)
	}, glm.Poisson)
}

func TestAllZeroSolution(t *testing.T) {
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		s.Options.Lambda, s.Options.Refine = core.Fixed(50), core.RefineNone
		m := n.optimal(t, s)
		assert.Equal(t, make([]float64, len(m.Coef)), m.Coef)
		if n.isNuclear() {
			assert.Zero(t, m.Factors.Rank())
		}
	})
}
