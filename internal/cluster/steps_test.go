package cluster

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/prepare"
)

// Tuning compares rough fits, whose held-out losses agree only to the tuning's tolerance. The final fits have one optimum.
func TestClusterReachesTheOptimumOfOneProcess(t *testing.T) {
	for name, design := range map[string]testkit.Design{
		"Gram matrix":      {Rows: []int{100, 90, 80}},
		"wide":             {Features: 160, Rows: []int{100, 50, 45}},
		"sparse":           {Features: 160, Density: 0.1, Rows: []int{100, 90, 80, 30, 70, 60}},
		"lagging Hessian":  {Family: glm.Poisson, Rows: []int{100, 90, 80}},
		"changing Hessian": {Family: glm.Binomial, Features: 140, Rows: []int{100, 90, 80}},
	} {
		t.Run(name, func(t *testing.T) {
			var use []string
			for k := 1; k < len(design.Rows); k++ {
				use = append(use, fmt.Sprint("site", k))
			}
			want, got := fitBothWays(t, writeStudy(t, design), core.Options{Refine: core.RefineNone, LambdaQ: core.Fixed(0.03), Use: use}, nil)
			require.Len(t, got.Validation.Curve, len(want.Validation.Curve))
			sources := 0
			for at, point := range want.Validation.Curve {
				assert.InEpsilon(t, point.Loss.Mean, got.Validation.Curve[at].Loss.Mean, 1e-3)
				sources = max(sources, point.Sources)
			}
			require.Positive(t, sources)
			testkit.AssertClose(t, want.Model, got.Model, 1e-8)
		})
	}
}

func TestClusterGivesTheIntervalsOfOneProcess(t *testing.T) {
	testkit.Each(t, []glm.Family{glm.Gaussian, glm.Binomial, glm.Poisson, glm.Cox}, func(t *testing.T, family glm.Family) {
		spec := writeStudy(t, testkit.Design{Family: family, Rows: []int{100, 90, 80, 70}})
		want, got := fitBothWays(t, spec, core.Options{Intervals: 0.9}, nil)
		require.NotEmpty(t, want.Intervals.Lower)
		// Intervals use rough fits to the folds. One process holds these few features as a Hessian too, unless the loss is coupled.
		tol := 1e-8
		if family == glm.Cox {
			tol = 1e-4
		}
		assert.InDeltaSlice(t, want.Intervals.Lower, got.Intervals.Lower, tol)
		assert.InDeltaSlice(t, want.Intervals.Upper, got.Intervals.Upper, tol)
	})
}

// Unpenalized features are in the working set from the start. With so many of them, ADMM takes over.
func TestClusterSolvesAHugeWorkingSet(t *testing.T) {
	const features = 2400
	var files []string
	for k, d := range (testkit.Design{Rows: []int{40, 30, 30}}).Draw().Data {
		var text string
		for i, y := range d.Y {
			text += fmt.Sprintf("%v 1:%v 2:%v %d:%v\n", y, d.X.At(i, 0), d.X.At(i, 1), features, d.X.At(i, 2))
		}
		files = append(files, fmt.Sprintf("site%d.svm", k), text)
	}
	options := core.Options{Lambda: core.Fixed(0.02), LambdaQ: core.Fixed(0.05), Tau: core.Fixed(1e6), PenaltyFactors: make([]float64, features)}
	options.PenaltyFactors[0], options.PenaltyFactors[1] = 1, 1
	want, got := fitBothWays(t, prepare.Spec{Paths: testkit.WriteFiles(t, files...)}, options, nil)
	require.NotZero(t, want.Coef[features-1])
	testkit.AssertClose(t, want.Model, got.Model, 1e-6)
	assert.True(t, got.Converged)
}
