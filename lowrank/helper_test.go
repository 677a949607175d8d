package lowrank_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/lowrank"
)

var (
	inf = math.Inf(1)

	// The default datasets have more rows than small has entries, and fewer than large has.
	small = core.Shape{Rows: 4, Cols: 3}
	large = core.Shape{Rows: 9, Cols: 11}
)

func fitOf(shape core.Shape) testkit.Fit {
	return func(ctx context.Context, target core.Dataset, sources []core.Dataset, opts core.Options) (*core.Model, error) {
		return lowrank.Fit(ctx, target, sources, shape, opts)
	}
}

// design has a target whose coefficients have rank 1.
func design(family glm.Family, shape core.Shape) testkit.Design {
	rng := testkit.Rand(7)
	var product mat.Dense
	product.Mul(testkit.Matrix(rng, shape.Rows, 1, 1), testkit.Matrix(rng, 1, shape.Cols, 1))
	coef := product.RawMatrix().Data
	floats.Scale(floats.Norm(testkit.Design{Family: family}.Truth(), 2)/floats.Norm(coef, 2), coef)
	return testkit.Design{Family: family, Coef: coef}
}

// eachCase runs a subtest for each family, with more rows than entries and with fewer.
func eachCase(t *testing.T, test func(t *testing.T, shape core.Shape, s testkit.Case)) {
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		t.Run("long", func(t *testing.T) { test(t, small, design(family, small).Draw()) })
		t.Run("wide", func(t *testing.T) { test(t, large, design(family, large).Draw()) })
	})
}

// addWeightsAndOffsets gives every dataset both, or only weights if the family takes no offset.
func addWeightsAndOffsets(s testkit.Case) {
	rng := testkit.Rand(3)
	for k, d := range s.Data {
		s.Data[k].Weights, s.Data[k].Offset = testkit.Uniform(rng, len(d.Y), 0.2, 2), testkit.Uniform(rng, len(d.Y), -0.5, 0.5)
		if s.Options.Family == glm.Multinomial {
			s.Data[k].Offset = nil
		}
	}
}

func singularValues(t *testing.T, shape core.Shape, x []float64) []float64 {
	t.Helper()
	var svd mat.SVD
	require.True(t, svd.Factorize(mat.NewDense(shape.Rows, shape.Cols, x), mat.SVDNone))
	return svd.Values(nil)
}
