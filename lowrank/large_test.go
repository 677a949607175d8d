package lowrank_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// At this size the solver tracks singular vectors and rounds X. The optimum is still a fixed point of the exact
// proximal gradient step: θ + g, for the negative gradient g of the mean loss, has θ's singular values plus λ, and the rest below λ.
func TestLargeFitIsOptimal(t *testing.T) {
	const rows, lambda = 301, 0.15
	shape := core.Shape{Rows: 50, Cols: 71}
	for _, family := range []glm.Family{glm.Gaussian, glm.Binomial} {
		d := design(family, shape)
		d.Rows = []int{rows}
		s := d.Draw().Fixed(lambda, 0, inf)
		s.Options.NoStandardize, s.Options.Tol = true, 1e-10
		m := fitOf(shape).Must(t, s)
		assert.True(t, m.Converged)
		assert.Positive(t, m.Factors.Rank())

		eta, err := m.LinearPredictor(s.X(0), nil)
		require.NoError(t, err)
		stepped := mat.NewVecDense(len(m.Coef), append([]float64(nil), m.Coef...))
		for i, e := range eta {
			stepped.AddScaledVec(stepped, (s.Data[0].Y[i]-family.Mean(e))/rows, s.X(0).RowView(i))
		}
		shrunk := singularValues(t, shape, stepped.RawVector().Data)
		for r := range shrunk {
			shrunk[r] = max(0, shrunk[r]-lambda)
		}
		assert.Less(t, floats.Distance(shrunk, singularValues(t, shape, m.Coef), 2), 1e-8)
	}
}
