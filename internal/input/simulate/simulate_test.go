package simulate

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func draw(t *testing.T, config Config) *Replicate {
	t.Helper()
	study, err := Draw(config)
	require.NoError(t, err)
	return study
}

func TestDefaultsAreThePapers(t *testing.T) {
	study := draw(t, Config{Design: "ho-s"})
	rows, cols := study.Target.X.Dims()
	assert.Equal(t, []int{250, 500}, []int{rows, cols})
	require.Len(t, study.Sources, 10)
	assert.Equal(t, "source10", study.Sources[9].Name)
	assert.Len(t, study.Sources[9].Y, 400)
	assert.Equal(t, []bool{true, true, true, true, true, false, false, false, false, false}, study.Useful)
	assert.InDelta(t, 20*0.4, floats.Sum(study.Coef), 1e-12)

	var noise mat.VecDense
	noise.MulVec(study.Target.X, mat.NewVecDense(cols, study.Coef))
	floats.Sub(noise.RawVector().Data, study.Target.Y)
	assert.InDelta(t, 1, stat.StdDev(noise.RawVector().Data, nil), 0.15)
}

func TestSeedFixesTheStudy(t *testing.T) {
	for _, name := range Designs() {
		config := Config{Design: name, Seed: 3, Features: 7, TargetRows: 30, SourceRows: 6, Useful: 2, Harmful: None}
		if designs[name].sizes().Features == 0 {
			config.Features, config.Shape.Rows, config.Shape.Cols = 0, 3, 2
		}
		first := draw(t, config)
		assert.Equal(t, []bool{true, true}, first.Useful)
		assert.Equal(t, first, draw(t, config))
		config.Seed++
		assert.NotEqual(t, first.Target.Y, draw(t, config).Target.Y)
	}
}

func TestContrastSizes(t *testing.T) {
	for _, c := range []struct {
		dense, useful bool
		norm, slack   float64
	}{
		{false, true, 3 * 0.4, 1e-12},
		{false, false, 40 * 0.6, 1e-12},
		{true, true, 5000 * 0.04, 0.05},
		{true, false, 5000 * 0.2, 0.05},
	} {
		delta := sparseDesign{denseContrast: c.dense}.contrast(stream(1, 0), 10_000, c.useful)
		assert.InEpsilon(t, c.norm, floats.Norm(delta, 1), c.slack, "%+v", c)
	}
}

func TestHeterogeneousCovariance(t *testing.T) {
	const p = 200
	var cov mat.SymDense
	stat.CovarianceMatrix(&cov, sparseDesign{heterogeneous: true}.covariates(stream(1, 0), 4000, p), nil)
	// The eigenvalues of ΛᵀΛ/m have mean 1 and mean square 1 + p/m; sampling adds p/n.
	assert.InDelta(t, 1, cov.Trace()/p, 0.03)
	assert.InDelta(t, 1+2.0/3+0.05, math.Pow(cov.Norm(2), 2)/p, 0.1)
}

func TestBadConfigIsRefused(t *testing.T) {
	_, err := Draw(Config{Design: "hos"})
	require.ErrorContains(t, err, "ho-s")
	_, err = Draw(Config{Design: "ho-s", Features: -3})
	require.ErrorContains(t, err, "negative")
}
