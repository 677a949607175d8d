package sparse_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/sparse"
)

func TestPathMatchesSingleFits(t *testing.T) {
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		for _, v := range variations {
			s := testkit.Design{Family: family}.Draw()
			v.apply(&s)
			s.Data, s.Options.LambdaQ, s.Options.Tau = s.Data[:1], core.Param{}, core.Param{}
			t.Run(v.name, func(t *testing.T) { s.EachStorage(t, checkPath) })
		}
	})
}

func checkPath(t *testing.T, s testkit.Case) {
	path, err := sparse.FitPath(t.Context(), s.Data[0], []float64{5, 0.2, 0.1, 0.1, 0.02}, s.Options)
	require.NoError(t, err)
	assert.True(t, path.Converged)
	if s.Options.Family == glm.Multinomial {
		assert.Equal(t, []string{"0", "1", "2"}, path.Classes)
	}
	for at, lambda := range path.Lambdas {
		s.Options.Lambda = core.Fixed(lambda)
		coef, intercepts := testkit.Final(fit.Must(t, s))
		assert.InDeltaSlice(t, coef, mat.Row(nil, at, path.Coef), 1e-7)
		assert.InDeltaSlice(t, intercepts, path.Intercepts[at*len(intercepts):][:len(intercepts)], 1e-7*max(1, math.Abs(intercepts[0])))
	}
}

// Between its knots a path interpolates gradients, and skips features by a bound. Single fits do neither.
func TestLongPathMatchesSingleFits(t *testing.T) {
	for _, family := range []glm.Family{glm.Gaussian, glm.Binomial, glm.Cox, glm.Multinomial} {
		for _, features := range []int{30, 600} {
			if slices.Contains(testkit.Coupled, family) {
				features /= 4
			}
			testkit.Design{Family: family, Features: features, Rows: []int{100}}.Draw().EachStorage(t, func(t *testing.T, s testkit.Case) {
				path, err := sparse.FitPath(t.Context(), s.Data[0], nil, s.Options)
				require.NoError(t, err)
				for at := 3; at < 70; at += 11 {
					s.Options.Lambda = core.Fixed(path.Lambdas[at])
					coef, _ := testkit.Final(fit.Must(t, s))
					assert.InDeltaSlice(t, coef, mat.Row(nil, at, path.Coef), 1e-6)
				}
			})
		}
	}
}

func TestCancelledPathLeavesNoGoroutine(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	for _, share := range []float64{0, 0.05, 0.5} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, err := sparse.FitPath(ctx, testkit.Design{}.Draw().Data[0], nil, core.Options{Threads: 4, Progress: func(p core.Progress) {
			if p.Fraction >= share {
				cancel()
			}
		}})
		require.ErrorIs(t, err, context.Canceled)
	}
}

func TestDefaultPathStartsWhereTheFirstFeatureEnters(t *testing.T) {
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		for features, span := range map[int]float64{8: 1e-4, 70: 0.01} {
			s := testkit.Design{Family: family, Features: features, Rows: []int{60}}.Draw()
			s.Options.PenaltyFactors = testkit.Uniform(testkit.Rand(1), features, 0.5, 2)
			s.Options.PenaltyFactors[0] = 0
			path, err := sparse.FitPath(t.Context(), s.Data[0], nil, s.Options)
			require.NoError(t, err)
			assert.True(t, path.Converged)
			require.Len(t, path.Lambdas, 100)
			assert.InEpsilon(t, span, path.Lambdas[99]/path.Lambdas[0], 1e-12)
			penalized := func(at int) (sum float64) {
				for coef := range slices.Chunk(mat.Row(nil, at, path.Coef), features) {
					sum += floats.Norm(coef[1:], 1)
				}
				return sum
			}
			assert.NotZero(t, path.Coef.At(0, 0))
			assert.InDelta(t, 0, penalized(0), 1e-9)
			assert.Greater(t, penalized(1), 1e-4)
		}
	})
}

func TestPathErrors(t *testing.T) {
	d := testkit.Design{}.Draw().Data[0]
	for _, lambdas := range [][]float64{{0.1, 0.2}, {-1}, {math.NaN()}, {math.Inf(1)}} {
		_, err := sparse.FitPath(t.Context(), d, lambdas, core.Options{})
		require.ErrorContains(t, err, "falling")
	}
	for _, o := range []core.Options{{Lambda: core.Fixed(0)}, {Method: core.MethodPool}, {Refine: core.RefineAuto}, {Intervals: 0.9}} {
		_, err := sparse.FitPath(t.Context(), d, nil, o)
		require.ErrorContains(t, err, "a path takes none")
	}
	_, err := sparse.FitPath(t.Context(), core.Dataset{}, nil, core.Options{})
	require.ErrorAs(t, err, new(*core.DataError))

	path, err := sparse.FitPath(t.Context(), d, []float64{0.001}, core.Options{MaxIter: 1})
	require.NoError(t, err)
	assert.False(t, path.Converged)
}

func TestPathPassesOnPanics(t *testing.T) {
	s := testkit.Design{Rows: []int{100}}.Draw()
	s.Data = s.Data[:1]
	testkit.CheckPanics(t, func(ctx context.Context, data core.Dataset, _ []core.Dataset, o core.Options) (*core.Model, error) {
		_, err := sparse.FitPath(ctx, data, nil, o)
		return nil, err
	}, s)
}
