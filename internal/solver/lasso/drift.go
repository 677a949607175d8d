package lasso

import (
	"math"

	"github.com/kindred/kindred/internal/sys/matrix"
)

// A drift arises where a few features are collinear and their penalties almost tie, as rare words often
// are. Each sweep then passes a tiny part of one coefficient to the others, for many thousands of sweeps.
// Wide sparse data has hundreds of drifts at once, in a face that is too large to factor.

// restless returns the places of the blocks that the last sweep moved most, or nil if they are many.
func (w *work) restless() (places []int) {
	const most = 2000 // their Hessian takes 32 MB
	moves := w.delta
	for i := range moves {
		moves[i] = 0
		for at := i * w.m; at < (i+1)*w.m; at++ {
			moves[i] = max(moves[i], math.Abs(w.theta[at]-w.saved[at])*w.terms[at].gauge)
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

// endDrifts takes Newton steps in each small group of correlated blocks among the given ones.
// Such a step follows a drift to its end, where a coefficient reaches zero.
func (w *work) endDrifts(places []int) {
	const largest = 100
	if len(places) == 0 {
		return
	}
	for _, group := range w.correlated(places) {
		blocked := len(group) > 1 && len(group) <= largest
		for steps := 0; blocked && steps < len(group); steps++ {
			f := w.face(group)
			w.driftCredit -= w.price(f) + float64(len(w.theta))*blockCost/2
			_, blocked = w.tryFace(f)
		}
	}
}

// correlated parts places into the groups that are linked by correlations in some dataset.
func (w *work) correlated(places []int) (groups [][]int) {
	const link = 0.1
	neighbours := make([][]int, len(places))
	for _, loss := range w.losses {
		h := loss.hessian(places)
		_, entry := loss.cost()
		w.driftCredit -= float64(len(h.Data)) * (entry + entryCost)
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
