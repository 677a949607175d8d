package lasso

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/problem"
)

// fused returns a study's solver, and the problem of all its datasets.
func fused(t *testing.T, s testkit.Case, lambda, lambdaQ float64) (*solver, problem.Problem) {
	t.Helper()
	s.Options.Threads = 1
	study, err := problem.NewStudy(t.Context(), problem.Inputs(s.Data[0], s.Data[1:]...), s.Options, Norm{})
	require.NoError(t, err)
	return newSolver(study), problem.Problem{
		Data: slices.Clone(study.Data), Lambda: lambda, LambdaQ: slices.Repeat([]float64{lambdaQ}, len(study.Data)), Tol: 1e-10, MaxIter: 100_000,
	}
}

func mustSolve(t *testing.T, s *solver, p problem.Problem, from *problem.Solution) *problem.Solution {
	t.Helper()
	solution, err := s.Solve(t.Context(), p, from)
	require.NoError(t, err)
	require.True(t, solution.Converged)
	return solution
}

func TestDerivativesAloneGiveTheOptimum(t *testing.T) {
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		for _, features := range []int{12, 200} { // a whole Hessian, and the working set's
			c := testkit.Design{Family: family, Features: features, Rows: []int{60, 50, 55}}.Draw()
			c.MapColumn(1, 2, func(float64) float64 { return 3 })
			s, p := fused(t, c, 0.06, 0.05)
			want := mustSolve(t, s, p, nil)
			for k := range p.Data {
				p.Data[k].Holder = nil
			}
			p.Lambda = 0.08
			near := mustSolve(t, s, p, nil)
			p.Lambda = 0.06
			for k, got := range mustSolve(t, s, p, near).Fits {
				require.NotEmpty(t, got.Coef.Index)
				assert.InDeltaSlice(t, want.Fits[k].Coef.Dense(len(s.factor)), got.Coef.Dense(len(s.factor)), 1e-7)
				assert.InDelta(t, p.Data[k].LossAt(want.Fits[k]), p.Data[k].LossAt(got), 1e-6, "the intercept")
			}
		}
	})
}
