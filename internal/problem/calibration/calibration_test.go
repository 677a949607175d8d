package calibration_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/problem/calibration"
)

func repeat(value float64, n int) []float64 { return slices.Repeat([]float64{value}, n) }

// Under true predictions, a bin's error over its standard error is about standard normal.
func TestTruePredictionsAreOffByTheirStandardErrors(t *testing.T) {
	const n, visits, trials = 600, 6, 20
	rng := rand.New(rand.NewPCG(1, 2))
	chance := func(p float64) float64 { return math.Floor(p + rng.Float64()) }
	for name, draw := range map[string]func(r calibration.Rows, eta []float64) *core.Calibration{
		"visits of one person": func(r calibration.Rows, eta []float64) *core.Calibration {
			for i := range n {
				r.Units, r.Y[i] = append(r.Units, i/visits), eta[i]+rng.NormFloat64()
				eta[i], r.Y[i] = eta[i-i%visits], r.Y[i-i%visits]
			}
			return r.OfMeans(glm.Gaussian, eta)
		},
		"proportions": func(r calibration.Rows, eta []float64) *core.Calibration {
			for i := range n * trials {
				r.Y[i%n], r.Weight[i%n] = r.Y[i%n]+chance(glm.Binomial.Mean(eta[i%n]))/trials, trials
			}
			return r.OfMeans(glm.Binomial, eta)
		},
		"classes": func(r calibration.Rows, eta []float64) *core.Calibration {
			for i, e := range eta {
				r.Y[i] = chance(2/(2+math.Exp(e))) * (1 + chance(0.5))
			}
			return r.OfClasses(append(eta, make([]float64, 2*n)...))
		},
		"censored times": func(r calibration.Rows, eta []float64) *core.Calibration {
			for i, e := range eta {
				event, censored := rng.ExpFloat64()/math.Exp(e), 2*rng.ExpFloat64()
				if r.Y[i] = min(event, censored); event < censored {
					r.Events[i] = 1
				}
				eta[i] += math.Log(0.4)
			}
			return r.OfRisks(eta, 0.4)
		},
	} {
		var scores []float64
		for range 30 {
			eta := make([]float64, n)
			for i := range eta {
				eta[i] = rng.NormFloat64()
			}
			for _, b := range draw(calibration.Rows{Y: make([]float64, n), Events: make([]float64, n), Weight: repeat(1, n)}, eta).Bins {
				scores = append(scores, (b.Observed-b.Predicted)/b.StdErr)
			}
		}
		require.GreaterOrEqual(t, len(scores), 300, name)
		mean, spread := stat.MeanStdDev(scores, nil)
		assert.InDelta(t, 0, mean, 0.2, name)
		assert.InDelta(t, 1.05, spread, 0.25, name)
	}
}

func TestBinsAreWeightedMeans(t *testing.T) {
	r := calibration.Rows{Y: []float64{1, 5, 100}, Weight: []float64{3, 1, 0}}
	bins := r.OfMeans(glm.Gaussian, []float64{0, 4, math.NaN()}).Bins
	assert.Equal(t, []core.CalibrationBin{{Rows: 2, Predicted: 1, Observed: 2}}, bins)
}

func TestABinWithoutEventsHasAStandardError(t *testing.T) {
	bins := calibration.Rows{Y: repeat(0, 16), Weight: repeat(1, 16)}.OfMeans(glm.Binomial, repeat(glm.Binomial.Link(0.2), 16)).Bins
	require.Len(t, bins, 1)
	assert.InDelta(t, 0.1, bins[0].StdErr, 1e-12)
}

func TestRisksHaveGreenwoodsStandardError(t *testing.T) {
	r := calibration.Rows{Y: []float64{1, 2, 2, 3, 4, 5}, Events: []float64{1, 0, 1, 1, 0, 0}, Weight: repeat(1, 6)}
	bins := r.OfRisks(repeat(-9, 6), 3).Bins
	require.Len(t, bins, 1)
	const survival = 5.0 / 6 * 4 / 5 * 2 / 3
	assert.InDelta(t, 1-survival, bins[0].Observed, 1e-12)
	assert.InDelta(t, survival*math.Sqrt(1.0/30+1.0/20+1.0/6), bins[0].StdErr, 1e-12)
	assert.Empty(t, r.OfRisks(repeat(-9, 6), 6).Bins, "no row was followed for so long")
}
