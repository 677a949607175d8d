// Package survival describes how well risks order some right-censored times. In every function, event is 1 for
// an event and 0 for a censored time, and rows of weight 0 take no part.
package survival

import (
	"math"
	"slices"

	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/sys/timefix"
)

// Concordance returns Harrell's C: among the pairs of rows in which one is known to have its event first,
// the share in which that row has the higher risk. Equal risks count half, a pair weighs the product of its rows'
// weights, and a row censored at the time of an event outlives it. Times that differ by round-off are equal.
// It is not ok if there is no such pair, or a risk is NaN.
func Concordance(time, event, risk, weight []float64) (c float64, ok bool) {
	rows := cv.Weighted(weight)
	if slices.ContainsFunc(rows, func(i int) bool { return math.IsNaN(risk[i]) }) {
		return 0, false
	}
	rank, ranks := make([]int, len(risk)), 0
	for _, run := range cv.Ties(rows, risk) {
		for _, i := range run {
			rank[i] = ranks
		}
		ranks++
	}

	// From the last time to the first, later has the weight at each rank of the rows that outlive it.
	later := make(prefixSums, ranks)
	var concordant, pairs float64
	for _, run := range slices.Backward(cv.Ties(rows, timefix.Merged(time))) {
		enter := func(status float64) {
			for _, i := range run {
				if event[i] == status {
					later.add(rank[i], weight[i])
				}
			}
		}
		enter(0)
		for _, i := range run {
			if event[i] == 1 {
				concordant += weight[i] * (later.below(rank[i]) + later.below(rank[i]+1)) / 2
				pairs += weight[i] * later.below(ranks)
			}
		}
		enter(1)
	}
	if pairs == 0 {
		return 0, false
	}
	return min(concordant/pairs, 1), true // which rounding could pass
}

// prefixSums is a Fenwick tree.
type prefixSums []float64

func (s prefixSums) add(place int, value float64) {
	for ; place < len(s); place |= place + 1 {
		s[place] += value
	}
}

// below returns the sum of what was added at the places before end.
func (s prefixSums) below(end int) (sum float64) {
	for ; end > 0; end &= end - 1 {
		sum += s[end-1]
	}
	return sum
}
