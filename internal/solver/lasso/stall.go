package lasso

import (
	"math"

	"github.com/kindred/kindred/internal/sys/matrix"
)

// A collinear stall arises where a few features are collinear and their penalties almost tie, as rare words often
// are. Each sweep then passes a tiny part of one coefficient to the others, for many thousands of sweeps.
// Wide sparse data has hundreds of them at once, in an active set that is too large to factor.
// Resolving them is worth 1.2× on 300,000 words.

// movingBlocks returns the places of the blocks that have moved most since before, or nil if they are many.
func (w *work) movingBlocks(before []float64) (places []int) {
	const most = 2000 // their Hessian takes 32 MB
	moves := w.delta
	for i := range moves {
		moves[i] = 0
		for at := i * w.m; at < (i+1)*w.m; at++ {
			moves[i] = max(moves[i], math.Abs(w.theta[at]-before[at])*w.terms[at].kktScale)
		}
	}
	least := forcing * matrix.MaxAbs(moves)
	for i, move := range moves {
		if move > least {
			places = append(places, i)
		}
	}
	if len(places) > min(most, len(moves)/2) {
		return nil
	}
	return places
}

// resolveStalls takes Newton steps in each small group of correlated blocks among the given ones.
// Such a step goes straight to where a coefficient reaches zero.
func (w *work) resolveStalls(places []int) {
	const largest = 100
	if len(places) == 0 {
		return
	}
	for _, group := range w.correlated(places) {
		if len(group) > 1 && len(group) <= largest {
			_, cost := w.tryNewton(w.activeSet(group))
			w.stallCredit -= cost + float64(len(w.theta))*blockCost/2
		}
	}
}

// correlated returns the connected components of the graph that links places with |correlation| > 0.1 in some dataset.
func (w *work) correlated(places []int) (groups [][]int) {
	const link = 0.1
	neighbours := make([][]int, len(places))
	for _, loss := range w.losses {
		h := loss.hessian(places)
		_, entry := loss.cost()
		w.stallCredit -= float64(len(h.Data)) * (entry + entryCost)
		for a := range places {
			row := matrix.Row(h, a)
			for b, product := range row {
				if b != a && product*product > link*link*row[a]*h.Data[b*h.Stride+b] {
					neighbours[a] = append(neighbours[a], b)
				}
			}
		}
	}
	seen := make([]bool, len(places))
	var visit func(a int, group []int) []int
	visit = func(a int, group []int) []int {
		if !seen[a] {
			seen[a], group = true, append(group, places[a])
			for _, b := range neighbours[a] {
				group = visit(b, group)
			}
		}
		return group
	}
	for a := range places {
		if !seen[a] {
			groups = append(groups, visit(a, nil))
		}
	}
	return groups
}
