package lowrank_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/testkit"
	"github.com/kindred/kindred/sparse"
)

// assertOptimal checks the target's coefficients against the optimality conditions of one
// matrix fitted to the given datasets, without standardization: minus the mean loss's gradient
// has a largest singular value of at most λ, and its inner product with θ is λ‖θ‖_*.
func assertOptimal(t *testing.T, m *core.Model, data []core.Dataset) {
	t.Helper()
	pull, total := make([]float64, len(m.Coef)), 0.0
	for k, d := range data {
		var sum float64
		for i, y := range d.Y {
			x, weight, offset := mat.Row(nil, i, d.X), 1.0, 0.0
			if d.Weights != nil {
				weight, offset = d.Weights[i], d.Offset[i]
			}
			residual := weight * (y - m.Family.Mean(m.Datasets[k].Intercept+offset+floats.Dot(x, m.Coef)))
			floats.AddScaled(pull, residual, x)
			sum, total = sum+residual, total+weight
		}
		assert.InDelta(t, 0, sum/float64(len(d.Y)), 1e-8, "the intercept's gradient")
	}
	floats.Scale(1/total, pull)
	norm := floats.Sum(singularValues(t, m.Shape, m.Coef))
	assert.LessOrEqual(t, singularValues(t, m.Shape, pull)[0], m.Lambda+1e-6)
	assert.InDelta(t, m.Lambda*norm, floats.Dot(pull, m.Coef), 1e-6*norm)
}

func TestInfiniteLambdaQPools(t *testing.T) {
	for _, shape := range []core.Shape{small, large, {Rows: 1, Cols: 7}, {Rows: 7, Cols: 1}, {Rows: 1, Cols: 1}, {Rows: 40, Cols: 2}} {
		t.Run(fmt.Sprint(shape), func(t *testing.T) {
			testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
				s := design(family, shape).Draw().Fixed(0.05, inf, inf)
				s.Data, s.Options.NoStandardize = s.Data[:3], true
				addWeightsAndOffsets(s)
				m := fitOf(shape).Must(t, s)
				assertOptimal(t, m, s.Data)
				assert.Positive(t, m.Factors.Rank())
				assert.Equal(t, m.Coef, m.Datasets[2].Coef)
			})
		})
	}
}

func TestZeroLambdaQLeavesTheTargetAlone(t *testing.T) {
	eachCase(t, func(t *testing.T, shape core.Shape, s testkit.Study) {
		s.Options.NoStandardize = true
		assertOptimal(t, fitOf(shape).Must(t, s.Fixed(0.08, 0, inf)), s.Data[:1])
	})
}

func TestZeroLambda(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := design(family, small).Draw().Fixed(0, inf, inf)
		m := fitOf(small).Must(t, s)
		assertOptimal(t, m, s.Data)
		assert.Equal(t, 3, m.Factors.Rank())
	})
}

func TestAllZeroSolution(t *testing.T) {
	eachCase(t, func(t *testing.T, shape core.Shape, s testkit.Study) {
		m := fitOf(shape).Must(t, s.Fixed(50, 0.1, inf))
		assert.Zero(t, m.Factors.Rank())
		for _, d := range m.Datasets {
			assert.Zero(t, floats.Norm(d.Coef, 1))
		}
		assert.InDelta(t, floats.Sum(s.Data[0].Y)/float64(len(s.Data[0].Y)), m.Family.Mean(m.Intercept), 1e-9)
	})
}

// On diagonal matrices the nuclear norm is the ℓ1 norm, which has a solver of its own.
func TestDiagonalSamplesGiveTheSparseFit(t *testing.T) {
	const side = 6
	diagonal := func(values []float64) []float64 {
		return mat.DenseCopyOf(mat.NewDiagDense(side, values)).RawMatrix().Data
	}
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family, Features: side}.Draw().Fixed(0.03, 0.02, 100)
		addWeightsAndOffsets(s)
		s.Data[0].Alpha, s.Data[1].Alpha, s.Data[2].LambdaQ = 2, 0.5, core.Fixed(inf)
		want := testkit.Fit(sparse.Fit).Must(t, s)
		want.Coef = diagonal(want.Coef)
		for k, d := range s.Data {
			x := mat.NewDense(len(d.Y), side*side, nil)
			for i := range d.Y {
				x.SetRow(i, diagonal(s.X(k).RawRowView(i)))
			}
			s.Data[k].X, want.Datasets[k].Coef = x, diagonal(want.Datasets[k].Coef)
		}
		s.EachStorage(t, func(t *testing.T, s testkit.Study) {
			got := fitOf(core.Shape{Rows: side, Cols: side}).Must(t, s)
			testkit.AssertClose(t, want, got, 1e-6)
			assert.InEpsilon(t, want.Objective, got.Objective, 1e-8)
		})
	})
}
