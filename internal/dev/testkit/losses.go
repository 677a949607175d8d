package testkit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// Loss returns a dataset's weighted loss and its gradient in η, straight from their definitions. It reads only
// the responses, events and weights. A multinomial η has every row's first predictor, then their second, and so on.
func Loss(d core.Dataset, o core.Options, eta []float64) (loss float64, gradient []float64) {
	weights := weightsOf(d)
	switch o.Family {
	case glm.Cox:
		return coxLoss(d, weights, o.Ties, eta)
	case glm.Multinomial:
		return multinomialLoss(d.Y, weights, eta)
	}
	for i, y := range d.Y {
		own, mean := (y-eta[i])*(y-eta[i])/2, eta[i]
		switch o.Family {
		case glm.Binomial:
			own, mean = math.Log1p(math.Exp(eta[i]))-y*eta[i], 1/(1+math.Exp(-eta[i]))
		case glm.Poisson:
			own, mean = math.Exp(eta[i])-y*eta[i], math.Exp(eta[i])
		}
		loss, gradient = loss+weights[i]*own, append(gradient, weights[i]*(mean-y))
	}
	return loss, gradient
}

func weightsOf(d core.Dataset) []float64 {
	if d.Weights == nil {
		return slices.Repeat([]float64{1}, len(d.Y))
	}
	return d.Weights
}

// coxLoss sums over each event's risk set anew. With Efron's ties, the r-th of d events at a time, from 0,
// leaves those d rows at risk with 1 − r/d of their weights.
func coxLoss(d core.Dataset, weights []float64, ties core.Ties, eta []float64) (loss float64, gradient []float64) {
	gradient, logs := make([]float64, len(eta)), make([]float64, len(eta))
	for i, time := range d.Y {
		tied := func(j int) bool { return d.Y[j] == time && d.Events[j] == 1 && weights[j] > 0 }
		if !tied(i) {
			continue
		}
		var count, earlier, total float64
		for j, w := range weights {
			if tied(j) {
				count, total = count+1, total+w
				if j < i && ties != core.TiesBreslow {
					earlier++
				}
			}
		}
		for j, w := range weights {
			if d.Y[j] < time {
				w = 0
			} else if tied(j) {
				w *= 1 - earlier/count
			}
			logs[j] = math.Log(w) + eta[j]
		}
		logSum := floats.LogSumExp(logs)
		loss, gradient[i] = loss+total/count*logSum-weights[i]*eta[i], gradient[i]-weights[i]
		for j, log := range logs {
			gradient[j] += total / count * math.Exp(log-logSum)
		}
	}
	return loss, gradient
}

func multinomialLoss(y, weights, eta []float64) (loss float64, gradient []float64) {
	gradient, row := make([]float64, len(eta)), make([]float64, len(eta)/len(y))
	for i, w := range weights {
		for c := range row {
			row[c] = eta[c*len(y)+i]
		}
		logSum := floats.LogSumExp(row)
		for c, e := range row {
			gradient[c*len(y)+i] = w * math.Exp(e-logSum)
		}
		loss += w * (logSum - row[int(y[i])])
		gradient[int(y[i])*len(y)+i] -= w
	}
	return loss, gradient
}
