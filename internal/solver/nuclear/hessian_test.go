package nuclear

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/transfer"
)

func TestConjugateGradientsAgreeWithFactoring(t *testing.T) {
	shape := core.Shape{Rows: 15, Cols: 12}
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		for _, noIntercept := range []bool{false, true} {
			dense := testkit.Design{Family: family, Features: 180, Rows: []int{160, 260}, Density: 0.015}.Draw().Fixed(0.1, 0.05, 100)
			dense.Options.NoIntercept = noIntercept
			dense.Data[1].Weights = testkit.Uniform(testkit.Rand(1), 260, 0.2, 2)
			fit := func(s testkit.Case, want ...form) *core.Model {
				study, err := problem.NewStudy(t.Context(), problem.Inputs(s.Data[0], s.Data[1:]...), s.Options, Norm(shape))
				require.NoError(t, err)
				got := []form{formOf(study.Target.X), formOf(study.Data[1].Local().X)}
				require.Equal(t, want, got)
				m, err := transfer.Fit(t.Context(), problem.Inputs(s.Data[0], s.Data[1:]...), s.Options, Norm(shape))
				require.NoError(t, err)
				assert.True(t, m.Converged)
				assert.Positive(t, m.Factors.Rank())
				return m
			}
			iterated := fit(dense.Sparse(), byIteration, byIteration)
			for _, d := range dense.Data { // without zeros X is held as dense, and the shift's square underflows
				x := d.X.(*mat.Dense)
				x.Apply(func(_, _ int, value float64) float64 { return value + 1e-200 }, x)
			}
			testkit.AssertClose(t, fit(dense, byRows, byFeatures), iterated, 1e-6)
		}
	})
}
