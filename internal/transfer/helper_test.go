package transfer_test

import (
	"context"
	"testing"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/lowrank"
	"github.com/kindred/kindred/sparse"
)

// norm is an estimator for six features, and the precision of its coefficients.
type norm struct {
	testkit.Fit
	tol float64
}

var (
	l1      = norm{sparse.Fit, 1e-7}
	nuclear = norm{func(ctx context.Context, target core.Dataset, sources []core.Dataset, o core.Options) (*core.Model, error) {
		return lowrank.Fit(ctx, target, sources, core.Shape{Rows: 3, Cols: 2}, o)
	}, 1e-5}
)

// eachCase runs a subtest for each norm and family. The study's last source is harmful.
// With -short the slowest pair is left out.
func eachCase(t *testing.T, test func(t *testing.T, n norm, s testkit.Case)) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		design := testkit.Design{Family: family, Features: 6, Rows: []int{300, 240, 200, 600}}
		t.Run("sparse", func(t *testing.T) { test(t, l1, design.Draw()) })
		if !testing.Short() || family != glm.Poisson {
			t.Run("lowrank", func(t *testing.T) { test(t, nuclear, design.Draw()) })
		}
	})
}

// eachRival runs a subtest for each method but the truncated norm.
func eachRival(t *testing.T, s testkit.Case, test func(t *testing.T, s testkit.Case)) {
	for _, method := range core.Methods()[1:] {
		t.Run(string(method), func(t *testing.T) { test(t, with(s, method, "")) })
	}
}

func with(s testkit.Case, method core.Method, refine core.Refinement) testkit.Case {
	s.Options.Method, s.Options.Refine = method, refine
	return s
}
