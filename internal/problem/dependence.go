package problem

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem/datafit"
)

// NoiseLevel is the mean over a few draws of noise.
func (d *Data) NoiseLevel() (level float64) {
	const draws = 3 // enough for about 5%, which is finer than the searches' steps
	draw := d.noise(d.Splitter.Units())
	for range draws {
		level += d.zeroingLambda(draw()) / draws
	}
	return level
}

// noise returns a function that draws marginals of pure noise. It gives the null model's residuals random signs, which keeps
// their sizes and breaks their tie to the features. This is the wild bootstrap of Wu (1986). Unless units is nil, the rows
// of one unit share their sign (Cameron, Gelbach and Miller 2008).
func (d *Data) noise(units []int) func() []float64 {
	rng := d.study.Random(NoiseStream)
	residual, curvature := d.NullResiduals()
	flipped := make([]float64, len(residual))
	return func() []float64 {
		sign := func(int) float64 { return randomSign(rng) }
		if units != nil {
			signs := d.unitSigns(units, rng)
			sign = func(i int) float64 { return signs[i%d.Rows] }
		}
		for i, r := range residual {
			flipped[i] = 0
			if curvature[i] > 0 {
				flipped[i] = r * sign(i)
			}
		}
		for c, total := range datafit.Sums(curvature, d.Predictors()) {
			if part := datafit.Part(flipped, c, d.Predictors()); d.Intercept && total > 0 {
				floats.AddScaled(part, -floats.Sum(part)/total, datafit.Part(curvature, c, d.Predictors()))
			}
		}
		return d.marginals(flipped)
	}
}

func randomSign(rng *rand.Rand) float64 { return float64(2*rng.IntN(2) - 1) }

// unitSigns returns a random sign for each row's unit, less their mean. A signal that all units share would otherwise pass
// for noise, in proportion to their size. Signs that are all alike are drawn again.
func (d *Data) unitSigns(units []int, rng *rand.Rand) []float64 {
	signs, ofUnit := make([]float64, d.Rows), make([]float64, slices.Max(units)+1)
	for range 20 {
		for u := range ofUnit {
			ofUnit[u] = randomSign(rng)
		}
		for i, u := range units {
			signs[i] = ofUnit[u]
		}
		if mean := floats.Dot(signs, d.Weight) / d.TotalWeight; mean*mean < 1-1e-9 {
			floats.AddConst(-mean, signs)
			break
		}
	}
	return signs
}

// measureDependence sets the design effect to the factor by which the units raise the variance of the marginals.
func (d *Data) measureDependence() {
	const draws = 16 // for about 15% with ten features
	if d.Splitter.Units() == nil {
		return
	}
	variance := func(units []int) (sum float64) {
		draw := d.noise(units)
		for range draws {
			marginals := draw()
			sum += blas.Dot(marginals, marginals)
		}
		return sum
	}
	if effect := variance(d.Splitter.Units()) / variance(nil); effect > 1 {
		d.DesignEffect = RoundTo(min(effect, float64(d.UsedRows)/2), 6)
	}
}
