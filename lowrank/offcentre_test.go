package lowrank_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// Without intercepts a large mean makes the problem ill-conditioned, and a fit must not then claim more than it reached.
func TestLargeMeanWithoutIntercepts(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		fitAt := func(mean float64) *core.Model {
			s := design(family, small).Draw().Fixed(0.1, 0.05, inf)
			s.Options.NoIntercept, s.Options.MaxIter = true, 1500
			if family == glm.Poisson && mean > 1e4 { // where each iteration takes many Newton steps
				s.Options.MaxIter = 200
			}
			for k := range s.Data {
				s.MapColumn(k, 1, func(v float64) float64 { return v + mean })
			}
			m, err := fitOf(small).Try(t.Context(), s)
			require.NoError(t, err)
			return m
		}
		// The feature is as good as an intercept at either mean, so the objectives nearly agree.
		moderate, huge := fitAt(1e4), fitAt(1e9)
		require.True(t, moderate.Converged)
		if huge.Converged {
			assert.InEpsilon(t, moderate.Objective, huge.Objective, 1e-3)
		} else {
			assert.NotEmpty(t, huge.Warnings)
		}
	})
}
