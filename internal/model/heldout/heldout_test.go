package heldout

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

func TestACoxFoldIsScoredByWhatItAddsToThePartialLikelihood(t *testing.T) {
	model := &core.Model{Family: glm.Cox, Features: []string{"x"}, Coef: []float64{1}}
	risks := []float64{4, 1, 3, 2}
	x := mat.NewDense(4, 1, nil)
	x.Apply(func(i, _ int, _ float64) float64 { return math.Log(risks[i]) }, x)
	rows, err := Predict(model, core.Dataset{X: x, Y: []float64{1, 2, 3, 4}, Events: []float64{1, 1, 1, 0}, Weights: []float64{1, 0, 1, 0}})
	require.NoError(t, err)

	all, training, alone := 4.0/10*1/6*3/5, 1.0/3, 4.0/7
	assert.InDelta(t, -2*math.Log(all/training), floats.Sum(rows.Deviances(model, []float64{0, 1, 0, 1})), 1e-12)
	assert.InDelta(t, -2*math.Log(alone), floats.Sum(rows.Deviances(model, nil)), 1e-12)
	concordance, events := rows.Agreement(glm.Cox)
	assert.Equal(t, []float64{1, 2}, []float64{concordance, events})
}

func TestClassesAreScoredByWeight(t *testing.T) {
	model := &core.Model{Family: glm.Multinomial, Features: []string{"x"}, Classes: []core.Class{{Coef: []float64{-1}}, {Coef: []float64{0}}, {Coef: []float64{1}}}}
	rows, err := Predict(model, core.Dataset{X: mat.NewDense(3, 1, []float64{-1, 5, 1}), Y: []float64{0, 0, 1}, Weights: []float64{3, 0, 1}})
	require.NoError(t, err)
	logSum := math.Log(1/math.E + 1 + math.E)
	for _, r := range []Rows{rows, rows.Weighted()} {
		assert.InDeltaSlice(t, []float64{2 * (logSum - 1), 2 * logSum}, r.Deviances(model, nil), 1e-12)
		assert.Equal(t, [][]float64{{3, 0, 0}, {0, 0, 1}, {0, 0, 0}}, r.Confusion())
		accuracy, weight := r.Agreement(glm.Multinomial)
		assert.Equal(t, []float64{0.75, 4}, []float64{accuracy, weight})
	}
}
