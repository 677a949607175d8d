package nuclear

import (
	"sort"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

func TestFollowingStartsNearerAndTakesNothingFromTheTarget(t *testing.T) {
	var following, alone int // iterations to a rough tolerance
	for _, family := range testkit.Families {
		s := testkit.Design{Family: family, Rows: []int{60, 300, 300}}.Draw()
		study, err := problem.NewStudy(t.Context(), problem.Inputs(s.Data[0], s.Data[1:]...), s.Options, Norm{Rows: 4, Cols: 3})
		require.NoError(t, err)
		folds, _ := study.Target.CrossValidation(5, 2, testkit.Rand(1))
		tol, iterations := 1e-8, 1000
		solve := func(fold int, lambda float64, from *problem.Solution) *problem.Solution {
			p := problem.Alone(folds[fold].Dataset(), lambda)
			p.Data, p.LambdaQ, p.Tol, p.MaxIter = append(p.Data, study.Data[1:]...), []float64{0, 0.1, 0.1}, tol, iterations
			solution, err := study.Solver.Solve(t.Context(), p, from)
			require.NoError(t, err)
			return solution
		}
		from, before := solve(1, 0.06, nil), solve(0, 0.06, nil)
		after := solve(0, 0.03, before)
		follow := study.Solver.(problem.Follower).Follow
		start := follow(from, before, after)
		optimum := solve(1, 0.03, nil)
		distance := func(s *problem.Solution, k int) float64 {
			return floats.Distance(s.Fits[k].Coef.Dense(12), optimum.Fits[k].Coef.Dense(12), 2)
		}
		for k := 1; k < len(s.Data); k++ {
			assert.Less(t, distance(start, k), distance(from, k), "source %d", k)
		}
		assert.InDeltaSlice(t, optimum.Fits[0].Coef.Value, solve(1, 0.03, start).Fits[0].Coef.Value, 1e-6)
		needed := func(start *problem.Solution) int {
			return sort.Search(100, func(most int) bool {
				tol, iterations = 1e-3, most+1
				return solve(1, 0.03, start).Converged
			})
		}
		following, alone = following+needed(start), alone+needed(from)

		after.Fits[0].Coef = matrix.Vector{}
		assert.Equal(t, start.Fits[0], follow(from, before, after).Fits[0])
	}
	assert.Less(t, 3*following, 2*alone, "over all families, since a start that is near already may lose a few")
}
