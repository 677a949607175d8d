package simulate

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

const (
	classes       = 3
	censoringRate = 0.3 // beside a baseline hazard of 1, it censors about 30% of the rows in the paper's designs
)

// respond draws a response for each row of x: a gaussian one with unit noise, a binomial one, a class, or
// an exponential time of rate e^η that an independent exponential time may censor.
func respond(rng *rand.Rand, family glm.Family, x *mat.Dense, coef []float64) core.Dataset {
	rows, _ := x.Dims()
	d := core.Dataset{X: x, Y: make([]float64, rows)}
	if family == glm.Cox {
		d.Events = make([]float64, rows)
	}
	for i := range rows {
		if family == glm.Multinomial {
			d.Y[i] = drawClass(rng, x.RawRowView(i), coef)
			continue
		}
		switch mean := family.Mean(floats.Dot(x.RawRowView(i), coef)); {
		case family == glm.Gaussian:
			d.Y[i] = mean + rng.NormFloat64()
		case family == glm.Cox:
			event, censoring := rng.ExpFloat64()/mean, rng.ExpFloat64()/censoringRate
			if d.Y[i] = min(event, censoring); event <= censoring {
				d.Events[i] = 1
			}
		case rng.Float64() < mean:
			d.Y[i] = 1
		}
	}
	return d
}

// drawClass draws class c with a probability in proportion to e^(η_c), as the one whose η_c is largest with Gumbel noise.
func drawClass(rng *rand.Rand, row, coef []float64) float64 {
	var scores [classes]float64
	for c := range scores {
		scores[c] = floats.Dot(row, coef[c*len(row):][:len(row)]) - math.Log(rng.ExpFloat64())
	}
	return float64(floats.MaxIdx(scores[:]))
}
