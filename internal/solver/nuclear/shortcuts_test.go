package nuclear

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// stepped returns the solver of one dataset, and its site after a proximal step.
func stepped(t *testing.T, family glm.Family, rows int, shape core.Shape) (*solver, *site) {
	t.Helper()
	p := shape.Rows * shape.Cols
	c := testkit.Design{Family: family, Features: p, Rows: []int{rows}}.Draw()
	study, err := problem.NewStudy(t.Context(), problem.Inputs(c.Data[0]), c.Options, Norm(shape))
	require.NoError(t, err)
	opened, byNewton := study.Solver.OpenSite(problem.Alone(study.Data[0], 0.1), problem.Fit{}, nil).(*site)
	require.True(t, byNewton)
	_, err = opened.Prox(t.Context(), make([]float64, p), slices.Repeat([]float64{0.1}, p), float64(rows))
	require.NoError(t, err)
	return study.Solver.(*solver), opened
}

// Tracking and following have tests of their own.
func TestShortCutsAreTaken(t *testing.T) {
	small, large := core.Shape{Rows: 4, Cols: 3}, core.Shape{Rows: 64, Cols: 64}
	for name, test := range map[string]func(*testing.T){
		"only a squared loss knows its gradient after a step": func(t *testing.T) {
			for _, family := range testkit.Families {
				_, site := stepped(t, family, 50, small)
				assert.Equal(t, family == glm.Gaussian, site.negGradKnown, family)
			}
		},
		"large matrices are rounded, and take long strides": func(t *testing.T) {
			const rows = 256
			s, site := stepped(t, glm.Gaussian, rows, large)
			assert.Equal(t, matrix.RoundedBytes(rows*64*64) > 0, site.system.rounded != nil)
			assert.True(t, s.LongStrides)
		},
		"thresholding needs no SVD": func(t *testing.T) {
			shrinker, err := (&solver{shape: small}).newThresholder(nil, 0)
			require.NoError(t, err)
			got := make([]float64, 12)
			require.NoError(t, shrinker.Shrink(got, testkit.Uniform(testkit.Rand(1), 12, 0, 1), 0.5))
			assert.Positive(t, matrix.MaxAbs(got))
			assert.Nil(t, shrinker.svd.values)
		},
	} {
		t.Run(name, test)
	}
}
