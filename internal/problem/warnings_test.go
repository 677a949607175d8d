package problem_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/model/heldout"
	"github.com/kindred/kindred/lowrank"
)

var fitMatrix = testkit.Fit(func(ctx context.Context, target core.Dataset, sources []core.Dataset, o core.Options) (*core.Model, error) {
	return lowrank.Fit(ctx, target, sources, core.Shape{Rows: 2, Cols: 2}, o)
})

var weak = []float64{0.5, -0.5, 0, 0}

// treat makes the last feature an indicator of every fourth row, and gives those rows of the first few datasets no event.
func treat(s testkit.Case, datasets int, treated, control float64) {
	for k, d := range s.Data {
		for i := range d.Y {
			if s.X(k).Set(i, 3, control); i%4 > 0 {
				continue
			}
			switch s.X(k).Set(i, 3, treated); {
			case k >= datasets:
			case d.Events != nil:
				d.Events[i] = 0
			default:
				d.Y[i] = 0
			}
		}
	}
}

func TestInfiniteEstimatesAreNamed(t *testing.T) {
	testkit.Each(t, []glm.Family{glm.Binomial, glm.Poisson, glm.Cox, glm.Multinomial}, func(t *testing.T, family glm.Family) {
		draw := func(datasets int, treated, control float64) testkit.Case {
			s := testkit.Design{Family: family, Coef: weak, Rows: []int{120, 150}}.Draw()
			treat(s, datasets, treated, control)
			return s
		}
		named := func(fit testkit.Fit, s testkit.Case) {
			t.Helper()
			m, err := fit.Try(t.Context(), s)
			require.NoError(t, err)
			assert.Regexp(t, `infinite for "x4":`, m.Warnings)
		}
		free := func(s testkit.Case) testkit.Case {
			s.Options.PenaltyFactors = []float64{0, 1, 1, 0}
			return s
		}
		named(fit, free(draw(2, 1, 0)))
		named(fit, free(draw(1, 0, 0.01)).Sparse().Fixed(0.05, 0.05, 9))
		alone := draw(1, 1, 0).Fixed(0, 0, 0)
		alone.Data = alone.Data[:1]
		named(fit, alone)
		named(fitMatrix, alone)

		assert.Empty(t, fit.Must(t, draw(2, 1, 0)).Warnings, "a penalty bounds it")
		assert.Empty(t, fit.Must(t, draw(1, 1, 0).Fixed(0, math.Inf(1), math.Inf(1))).Warnings, "a pooled source bounds it")
		nearly := free(draw(2, 1, 0))
		for _, i := range []int{0, 4} {
			if nearly.Data[0].Y[i] = 1; family == glm.Cox {
				nearly.Data[0].Events[i] = 1
			} else if family == glm.Multinomial {
				nearly.Data[0].Y[4] = 2
			}
		}
		assert.Empty(t, fit.Must(t, nearly.Fixed(0.05, 0.05, 9)).Warnings, "a few events bound it")
	})
}

func TestAReferenceLevelWithoutEvents(t *testing.T) {
	s := testkit.Design{Family: glm.Binomial, Coef: weak, Rows: []int{150}}.Draw().Fixed(0, 0, 0)
	for i := range 150 {
		s.X(0).Set(i, 2, float64(i%3%2))
		if s.X(0).Set(i, 3, float64(i%3/2)); i%3 == 0 {
			s.Data[0].Y[i] = 0
		}
	}
	assert.Regexp(t, `infinite for "x3", "x4":`, fit.Must(t, s).Warnings)
}

func TestStrongEffectsAreNotInfinite(t *testing.T) {
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		for seed := range uint64(5) {
			s := testkit.Design{Family: family, Seed: seed, Coef: []float64{2.5, -1.5, 0, 0}, Rows: []int{200}}.Draw().Fixed(0, 0, 0)
			s.X(0).SetCol(3, mat.Col(nil, 0, s.X(0)))
			m, err := fit.Try(t.Context(), s)
			require.NoError(t, err)
			assert.NotRegexp(t, "infinite", m.Warnings)
		}
	})
}

func TestTimesThatDifferByRoundOffAreTied(t *testing.T) {
	for _, fit := range []testkit.Fit{fit, fitMatrix} {
		exact := testkit.Design{Family: glm.Cox, Coef: weak, Rows: []int{80, 100}}.Draw()
		noisy := exact.Clone()
		for k, d := range exact.Data {
			for i, entry := range testkit.Uniform(testkit.Rand(1), len(d.Y), 20, 3000) {
				d.Y[i] = math.Ceil(3*d.Y[i]) / 10
				noisy.Data[k].Y[i] = (entry + d.Y[i]) - entry
			}
		}
		require.NotEqual(t, exact.Data[0].Y, noisy.Data[0].Y)
		want, got := fit.Must(t, exact), fit.Must(t, noisy)
		assert.InDeltaSlice(t, want.Coef, got.Coef, 1e-9)
		assert.InDelta(t, *want.Validation.Concordance, *got.Validation.Concordance, 1e-12)
		assert.InDeltaSlice(t, want.Baseline.LogHazard, got.Baseline.LogHazard, 1e-9)

		survival := func(m *core.Model, times ...float64) []float64 {
			s, err := m.Survival(mat.NewDense(1, 4, nil), nil, times)
			require.NoError(t, err)
			return s.RawRowView(0)
		}
		assert.InDeltaSlice(t, survival(want, 0.11, 0.21, 0.19), survival(got, 0.1-1e-12, 0.2, 0.2-1e-6), 1e-9)
		concordance := func(d core.Dataset) float64 {
			rows, err := heldout.Predict(want, d)
			require.NoError(t, err)
			c, _ := rows.Agreement(glm.Cox)
			return c
		}
		assert.Equal(t, concordance(exact.Data[1]), concordance(noisy.Data[1]))
	}
}

// lateClass returns a study of 100 target rows, of which the last 13 are all that have the given response, or an event.
func lateClass(family glm.Family, response float64) testkit.Case {
	s := testkit.Design{Family: family, Coef: []float64{2, 0, 0, 0}, Rows: []int{100, 150}}.Draw()
	d := s.Data[0]
	values := d.Y
	if family == glm.Cox {
		values = d.Events
	}
	if family != glm.Multinomial {
		clear(values)
	}
	copy(values[87:], slices.Repeat([]float64{response}, 13))
	return s
}

func TestAClassThatFoldsCannotTrainOn(t *testing.T) {
	for family, rows := range map[glm.Family]string{
		glm.Multinomial: `rows of class "7"`, glm.Binomial: `rows of the positive class`, glm.Cox: "rows with an event", glm.Poisson: "rows with a count",
	} {
		response := map[bool]float64{true: 7, false: 1}[family == glm.Multinomial]
		late, grouped := lateClass(family, response), lateClass(family, response)
		for i := range 100 {
			late.Data[0].TimeOrder = append(late.Data[0].TimeOrder, float64(i))
			grouped.Data[0].KeepTogether = append(grouped.Data[0].KeepTogether, min(i, 87)/3)
		}
		for says, s := range map[string]testkit.Case{"come late": late, "held out together": grouped} {
			m := fit.Must(t, s)
			assert.Regexp(t, rows+".* "+says, m.Warnings)
			if family == glm.Binomial { // whose last fold would train on three of the class, and test on nothing else
				assert.Nil(t, m.Validation, says)
				assert.Regexp(t, "nothing was validated", m.Warnings)
			}
			if family == glm.Multinomial {
				assert.Greater(t, m.Validation.GainOverNull.Mean, 2.5*m.Validation.GainOverNull.StdErr, says)
				assert.NotEqual(t, core.RefineBlend, m.Refinement, says)
				assert.Equal(t, make([]float64, 4), m.Validation.Confusion[3], says)
			}
		}
	}
}

func TestManyFindingsOfAKindAreOneWarning(t *testing.T) {
	s := testkit.Design{Family: glm.Binomial, Rows: slices.Repeat([]int{60}, 10)}.Draw().Fixed(0.04, 0.03, 2.5)
	for k := range 5 {
		s.X(k).Set(k, k, -999)
		clear(s.Data[5+k].Y)
	}
	warnings := fit.Must(t, s).Warnings
	require.Len(t, warnings, 3)
	assert.Regexp(t, `"target", row 1, column "x1": -999 .* kept`, warnings[0])
	assert.Regexp(t, `"source1", row 2, .* left out.* Likewise for 3 more: column "x3" of "source2", .*"source4"$`, warnings[1])
	assert.Regexp(t, `"source5" was left out: .* one class. Likewise for 4 more: "source6", .*"source9"$`, warnings[2])
}
