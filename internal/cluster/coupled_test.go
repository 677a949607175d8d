package cluster

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestClusterFitsCoupledLosses(t *testing.T) {
	testkit.Each(t, testkit.Coupled, func(t *testing.T, family glm.Family) {
		fixed := core.Options{Lambda: core.Fixed(0.04), LambdaQ: core.Fixed(0.03), Tau: core.Fixed(math.Inf(1))}
		pooled := fixed
		pooled.LambdaQ = core.Fixed(math.Inf(1))
		s := testkit.Design{Family: family, Features: 6, Classes: 4, Rows: []int{80, 90, 80}}.Draw()
		if family == glm.Multinomial { // only a source has the last class, and it lacks the first
			s.Relabel(0, 3, 0)
			s.Relabel(1, 0, 1)
			s.Relabel(2, 3, 2)
		} else {
			pooled.Ties = core.TiesBreslow
		}
		spec := writeCase(t, s)
		for _, spec.Shape = range []core.Shape{{}, {Rows: 2, Cols: 3}} {
			for _, o := range []core.Options{fixed, pooled, {}} {
				want, got := fitBothWays(t, spec, o, nil)
				assert.True(t, got.Converged)
				assert.InEpsilon(t, want.Objective, got.Objective, 1e-8)
				testkit.AssertClose(t, want.Model, got.Model, 1e-6)
			}
		}
	})
}
