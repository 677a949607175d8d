package simulate

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

func TestTraceDesigns(t *testing.T) {
	study := draw(t, Config{Design: "trace-logit"})
	assert.Equal(t, core.Shape{Rows: 20, Cols: 20}, study.Shape)
	assert.Equal(t, glm.Binomial, study.Family)
	assert.Equal(t, []bool{true, true, false, false}, study.Useful)
	assert.Subset(t, []float64{0, 1}, study.Target.Y)
	assert.InDelta(t, 200, floats.Sum(study.Target.Y), 40)

	var svd mat.SVD
	study = draw(t, Config{Design: "trace-linear", Shape: core.Shape{Rows: 5, Cols: 8}})
	require.True(t, svd.Factorize(mat.NewDense(5, 8, study.Coef), mat.SVDNone))
	assert.InDeltaSlice(t, []float64{1, 1, 1, 0, 0}, svd.Values(nil), 1e-12)
}
