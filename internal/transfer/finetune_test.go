package transfer_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// Each fold of two rows fits one row exactly, and so says nothing about the fine-tuning penalty.
func TestFineTuningTwoRowsStaysPenalized(t *testing.T) {
	for _, family := range []glm.Family{glm.Gaussian, glm.Poisson} {
		for _, n := range []norm{l1, nuclear} {
			s := testkit.Design{Family: family, Features: 6, Rows: []int{100, 120}}.Draw()
			s.Data[0] = core.Dataset{X: testkit.Matrix(testkit.Rand(1), 2, 6, 1), Y: []float64{0, 1}}
			m, err := n.Try(t.Context(), with(s, core.MethodTarget, core.RefineFineTune))
			if assert.NoError(t, err) {
				assert.True(t, m.Converged, family)
				assert.Greater(t, residuals(t, m, s.Data[0])[1], 0.01, "%v: the rows are interpolated", family)
			}
		}
	}
}
