package main

import (
	"cmp"
	"math"
)

// auc is the share of pairs of a positive and a negative that eta puts in order. A tie counts half.
func auc(eta, y []float64) float64 {
	var ordered, pairs float64
	for i := range y {
		for j := range y {
			if y[i] > y[j] {
				ordered += float64(1+cmp.Compare(eta[i], eta[j])) / 2
				pairs++
			}
		}
	}
	return ordered / pairs
}

// logLoss is the mean of log(1 + e^η) − yη.
func logLoss(eta, y []float64) float64 {
	var sum float64
	for i, e := range eta {
		sum += max(e, 0) + math.Log1p(math.Exp(-math.Abs(e))) - y[i]*e
	}
	return sum / float64(len(y))
}
