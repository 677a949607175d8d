package sparse_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

var admm = testkit.Fit(func(ctx context.Context, target core.Dataset, sources []core.Dataset, o core.Options) (*core.Model, error) {
	o.Solver = core.SolverADMM
	return fit(ctx, target, sources, o)
})

func TestADMMMatchesIndependentSolver(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		testkit.CheckFixture(t, admm, fmt.Sprintf("testdata/fused-%s.json", family), 1e-7)
	})
}

func TestADMMAgreesWithDescent(t *testing.T) {
	s := testkit.Design{Features: 6, Rows: []int{100, 80}}.Draw()
	reweighted := s.Fixed(0.04, 0.03, math.Inf(1))
	reweighted.Options.Refine = core.RefineReweight
	reweighted.Options.NoIntercept = true // a shared intercept depends on held-out losses, which are rough
	for name, s := range map[string]testkit.Case{
		"reweighted": reweighted, "pooled": s.Fixed(0.04, math.Inf(1), math.Inf(1)), "unfused": s.Fixed(0.04, 0, math.Inf(1)),
	} {
		t.Run(name, func(t *testing.T) { testkit.AssertClose(t, fit.Must(t, s), admm.Must(t, s), 1e-7) })
	}
}

func TestADMMIsOptimalForCoupledLosses(t *testing.T) {
	testkit.Each(t, testkit.Coupled, func(t *testing.T, family glm.Family) {
		for _, lambdaQ := range []float64{0.03, math.Inf(1)} {
			s := testkit.Design{Family: family, Features: 6, Classes: 4, Rows: []int{60, 70, 50}}.Draw().Fixed(0.04, lambdaQ, math.Inf(1))
			s.Options.PenaltyFactors = []float64{1, 2, 0, 1, 0.5, 1}
			if family == glm.Multinomial {
				lackClasses(s)
			}
			m := admm.Must(t, s)
			testkit.AssertOptimal(t, s, m)
			testkit.AssertClose(t, fit.Must(t, s), m, 1e-7)
		}
	})
}

// Tuning compares rough fits, so the solvers may well choose neighbouring parameters.
func TestTunedADMMIsOptimalAtItsParameters(t *testing.T) {
	s := testkit.Design{}.Draw()
	s.Options.Refine = core.RefineNone
	got := admm.Must(t, s)
	testkit.AssertClose(t, fit.Must(t, s.Fixed(got.Lambda, got.LambdaQ, got.Tau)), got, 1e-7)
}

func TestADMMKeepsTheContract(t *testing.T) {
	s := testkit.Design{}.Draw().Fixed(0.04, 0.03, math.Inf(1))
	testkit.CheckThreads(t, admm, s)
	testkit.CheckCancellation(t, admm, s)
	testkit.CheckIterationLimit(t, admm, s)
}
