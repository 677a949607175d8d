package cluster

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// Tuning compares rough fits, whose losses agree to round-off only if every step does. A failure
// here means that lasso's remoteLoss does not follow the loss which it stands for.
func TestClusterTakesTheStepsOfOneProcess(t *testing.T) {
	for name, design := range map[string]testkit.Design{
		"Gram matrix":      {Rows: []int{100, 90, 80}},
		"wide":             {Features: 160, Rows: []int{100, 50, 45}},
		"lagging Hessian":  {Family: glm.Poisson, Rows: []int{100, 90, 80}},
		"changing Hessian": {Family: glm.Binomial, Features: 140, Rows: []int{100, 90, 80}},
	} {
		t.Run(name, func(t *testing.T) {
			want, got := fitBothWays(t, writeStudy(t, design), core.Options{Refine: core.RefineNone, LambdaQ: core.Fixed(0.03), Use: []string{"site1", "site2"}}, nil)
			require.Len(t, got.Validation.Curve, len(want.Validation.Curve))
			sources := 0
			for at, point := range want.Validation.Curve {
				assert.InEpsilon(t, point.Loss.Mean, got.Validation.Curve[at].Loss.Mean, 1e-11)
				sources = max(sources, point.Sources)
			}
			require.Positive(t, sources)
			testkit.AssertClose(t, want.Model, got.Model, 1e-8)
		})
	}
}

func TestClusterGivesTheIntervalsOfOneProcess(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		spec := writeStudy(t, testkit.Design{Family: family, Rows: []int{100, 90, 80, 70}})
		want, got := fitBothWays(t, spec, core.Options{Intervals: 0.9}, nil)
		require.NotEmpty(t, want.Intervals.Lower)
		assert.InDeltaSlice(t, want.Intervals.Lower, got.Intervals.Lower, 1e-8)
		assert.InDeltaSlice(t, want.Intervals.Upper, got.Intervals.Upper, 1e-8)
	})
}

// Under a penalty that is nearly all ridge, every feature is in the working set, and ADMM takes over.
func TestClusterSolvesAHugeWorkingSet(t *testing.T) {
	const features = 2400
	spec := writeStudy(t, testkit.Design{Features: features, Rows: []int{20, 15, 15}})
	options := core.Options{Lambda: core.Fixed(0.5), LambdaQ: core.Fixed(0.1), Tau: core.Fixed(1e6), Ridge: 0.9999, Tol: 1e-7}
	want, got := fitBothWays(t, spec, options, nil)
	require.NotContains(t, want.Coef[:20], 0.0)
	testkit.AssertClose(t, want.Model, got.Model, 1e-4)
	assert.True(t, got.Converged)
}
