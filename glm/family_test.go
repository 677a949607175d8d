package glm_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/kindred/kindred/glm"
)

var responses = map[glm.Family][]float64{
	glm.Gaussian: {-2.5, 0, 7},
	glm.Binomial: {0, 1},
	glm.Poisson:  {0, 1, 12},
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	for f, ys := range responses {
		for _, y := range ys {
			loss := func(eta float64) float64 { return f.Loss(y, eta) }
			for _, eta := range []float64{-4, -0.3, 0, 0.7, 3} {
				first := fd.Derivative(loss, eta, &fd.Settings{Formula: fd.Central, Step: 1e-5})
				second := fd.Derivative(loss, eta, &fd.Settings{Formula: fd.Central2nd, Step: 1e-3})
				assert.InDelta(t, first, f.Mean(eta)-y, 1e-8, "%v at y = %v, η = %v", f, y, eta)
				assert.InEpsilon(t, second, f.Variance(f.Mean(eta)), 1e-6, "%v at y = %v, η = %v", f, y, eta)
				assert.InDelta(t, eta, f.Link(f.Mean(eta)), 1e-13, "%v", f)
			}
		}
	}
}

func TestDevianceIsTwiceTheLogLikelihoodRatio(t *testing.T) {
	logProb := func(f glm.Family, y, mean float64) float64 {
		switch {
		case f == glm.Gaussian:
			return distuv.Normal{Mu: mean, Sigma: 1}.LogProb(y)
		case f == glm.Binomial:
			return distuv.Bernoulli{P: mean}.LogProb(y)
		case mean == 0:
			return 0
		}
		return distuv.Poisson{Lambda: mean}.LogProb(y)
	}
	for f, ys := range responses {
		for _, y := range ys {
			for _, eta := range []float64{-4, 0, 0.7} {
				want := 2 * (logProb(f, y, y) - logProb(f, y, f.Mean(eta)))
				assert.InDelta(t, want, f.Deviance(y, eta), 1e-12, "%v at y = %v, η = %v", f, y, eta)
			}
		}
	}
}

func TestExtremePredictorsDoNotOverflow(t *testing.T) {
	assert.Equal(t, 1e4, glm.Binomial.Loss(0, 1e4))
	assert.Equal(t, 1e4, glm.Binomial.Loss(1, -1e4))
	assert.InEpsilon(t, math.Exp(-50), glm.Binomial.Loss(1, 50), 1e-14)
	assert.Zero(t, glm.Binomial.Mean(-1e4))
	assert.Equal(t, 1.0, glm.Binomial.Mean(1e4))

	mean := glm.Poisson.Mean(1e4)
	assert.Less(t, mean*mean, math.MaxFloat64)
	assert.Less(t, glm.Poisson.Loss(3, 1e4), math.MaxFloat64)
	assert.Greater(t, glm.Poisson.Loss(3, 1e4), glm.Poisson.Loss(3, 100))
	assert.Equal(t, 3e4, glm.Poisson.Loss(3, -1e4))
}

func TestCheck(t *testing.T) {
	for f, ys := range responses {
		for _, y := range ys {
			require.NoError(t, f.Check(y))
		}
		for _, y := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			require.ErrorContains(t, f.Check(y), "not a finite number")
		}
	}
	for _, y := range []float64{-1, 0.5, 2} {
		require.ErrorContains(t, glm.Binomial.Check(y), "0 or 1")
	}
	require.ErrorContains(t, glm.Poisson.Check(-1e-300), "negative")
	require.NoError(t, glm.Poisson.Check(0.5), "rates are allowed")
	require.ErrorContains(t, glm.Cox.Check(-1), "cannot be negative")
	require.NoError(t, glm.Cox.Check(0))
	require.NoError(t, glm.Multinomial.Check(-2.5), "any number may stand for a class")
}

func TestCoupledLossesHaveNoFormulaForOneRow(t *testing.T) {
	for _, f := range []glm.Family{glm.Cox, glm.Multinomial} {
		assert.True(t, math.IsNaN(f.Deviance(1, 0)), "%v", f)
	}
	assert.Equal(t, math.Exp(2), glm.Cox.Mean(2))
	assert.InDelta(t, 2, glm.Cox.Link(math.Exp(2)), 1e-15)
}

func TestNames(t *testing.T) {
	for name, f := range map[string]glm.Family{"gaussian": 0, "binomial": glm.Binomial, "poisson": glm.Poisson, "cox": glm.Cox, "multinomial": glm.Multinomial} {
		text, err := f.MarshalText()
		require.NoError(t, err)
		assert.Equal(t, name, string(text))
		read := glm.Family(-1)
		require.NoError(t, read.UnmarshalText(text))
		assert.Equal(t, f, read)
	}
	f := glm.Poisson
	require.ErrorContains(t, f.UnmarshalText([]byte("gamma")), `"gamma": use gaussian, binomial, poisson, cox or multinomial`)
	assert.Equal(t, glm.Poisson, f)
	for name, unknown := range map[string]glm.Family{"Family(-1)": -1, "Family(5)": 5} {
		_, err := unknown.MarshalText()
		require.ErrorContains(t, err, name)
	}
}
