package survival

import (
	"math"
	"slices"

	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/sys/timefix"
)

// Failure returns one less the rows' Kaplan–Meier estimate S(horizon), or NaN if their follow-up ends sooner with some of them left.
// It sets each row's influence to its weight times the result's derivative in that weight, whose squares sum to Greenwood's variance.
func Failure(influence []float64, rows []int, time, event, weight []float64, horizon float64) float64 {
	runs := cv.Ties(rows, time)
	failed, left, atRisk := make([]float64, len(runs)), make([]float64, len(runs)), 0.0 // d_s and n_s − d_s
	for s, run := range slices.Backward(runs) {
		for _, i := range run {
			failed[s], atRisk = failed[s]+weight[i]*event[i], atRisk+weight[i]*(1-event[i])
		}
		left[s], atRisk = atRisk, atRisk+failed[s]
	}
	survival, greenwood := 1.0, 0.0
	for s, run := range runs {
		var ofEvent float64
		if !timefix.Before(horizon, time[run[0]]) {
			if survival *= left[s] / (left[s] + failed[s]); left[s] > 0 {
				ofEvent = 1 / left[s]
			}
			greenwood += ofEvent * failed[s] / (left[s] + failed[s])
		}
		for _, i := range run {
			influence[i] = weight[i] * (event[i]*ofEvent - greenwood)
		}
	}
	for _, i := range rows {
		influence[i] *= survival
	}
	if survival > 0 && timefix.Before(time[runs[len(runs)-1][0]], horizon) {
		return math.NaN()
	}
	return 1 - survival
}
