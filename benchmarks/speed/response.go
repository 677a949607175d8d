package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/glm"
)

// pathClasses is the number of a multinomial path's classes.
const pathClasses = 3

func (l lasso) predictors() int {
	if l.family == glm.Multinomial {
		return pathClasses
	}
	return 1
}

// respond turns the numbers in Y into the family's responses. A binomial one is whether Y exceeds the threshold. With Y
// standardized, a time has the hazard e^Y and is censored at a rate of 0.4, and the classes have the predictors −Y, 0 and Y.
func (l *lasso) respond(threshold float64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	mean, spread := stat.MeanStdDev(l.Y, nil)
	for i, y := range l.Y {
		switch z := (y - mean) / spread; l.family {
		case glm.Binomial:
			l.Y[i] = indicator(y > threshold)
		case glm.Cox:
			event, censored := rng.ExpFloat64()/math.Exp(z), rng.ExpFloat64()/0.4
			l.Y[i], l.Events = min(event, censored), append(l.Events, indicator(event < censored))
		case glm.Multinomial:
			l.Y[i] = float64(floats.MinIdx([]float64{rng.ExpFloat64() * math.Exp(z), rng.ExpFloat64(), rng.ExpFloat64() / math.Exp(z)}))
		}
	}
	l.byTime = make([]int, len(l.Y))
	floats.Argsort(slices.Clone(l.Y), l.byTime)
	slices.Reverse(l.byTime)
}

func indicator(is bool) float64 {
	if is {
		return 1
	}
	return 0
}

// nullResiduals returns each predictor's residuals under the model without features.
func (l lasso) nullResiduals() (all [][]float64) {
	for c := range l.predictors() {
		residual := slices.Clone(l.Y)
		switch l.family {
		case glm.Multinomial:
			for i, y := range l.Y {
				residual[i] = indicator(y == float64(c))
			}
		case glm.Cox:
			var hazard float64
			for later, i := range slices.Backward(l.byTime) {
				hazard += l.Events[i] / float64(later+1)
				residual[i] = l.Events[i] - hazard
			}
		}
		floats.AddConst(-stat.Mean(residual, nil), residual)
		all = append(all, residual)
	}
	return all
}

// loss takes a row of linear predictors for each row. No times are tied.
func (l lasso) loss(etas *mat.Dense) (sum float64) {
	var risk float64
	for _, i := range l.byTime {
		switch eta := etas.RawRowView(i); l.family {
		case glm.Cox:
			risk += math.Exp(eta[0])
			sum += l.Events[i] * (math.Log(risk) - eta[0])
		case glm.Multinomial:
			sum += floats.LogSumExp(eta) - eta[int(l.Y[i])]
		default:
			sum += l.family.Loss(l.Y[i], eta[0])
		}
	}
	return sum
}
