// Package cv chooses rows to hold out of a fit, and sums up the losses on them.
package cv

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/kindred/kindred/core"
)

// Deal parts the rows into at most count groups, stratified by the response y: each run of count
// rows in the response's order gives one row to each group. It reorders rows, and returns nil if
// there are fewer than two.
func Deal(rows []int, y []float64, count int, rng *rand.Rand) [][]int {
	if count = min(count, len(rows)); count < 2 {
		return nil
	}
	rng.Shuffle(len(rows), func(a, b int) { rows[a], rows[b] = rows[b], rows[a] })
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(y[b], y[a]) })
	groups := make([][]int, count)
	for run := range slices.Chunk(rows, count) {
		for at, g := range rng.Perm(count)[:len(run)] {
			groups[g] = append(groups[g], run[at])
		}
	}
	return groups
}

// Mean returns the weighted mean of the rows' losses, and its standard error.
func Mean(losses, weights []float64) core.Loss {
	var total, sum, count float64
	for i, w := range weights {
		if w > 0 {
			total, sum, count = total+w, sum+w*losses[i], count+1
		}
	}
	if count == 0 {
		return core.Loss{}
	}
	loss := core.Loss{Mean: sum / total}
	for i, w := range weights {
		if w > 0 {
			loss.StdErr = math.Hypot(loss.StdErr, w/total*(losses[i]-loss.Mean))
		}
	}
	loss.StdErr *= math.Sqrt(count / max(count-1, 1))
	return loss
}
