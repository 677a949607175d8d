package lasso

import (
	"context"
	"slices"
)

// safeMove is a change in a linear predictor that needs no line search. Within it the
// binomial and poisson curvatures change by less than a factor of 2, so the minimizer
// of the expansion lowers the true objective too.
const safeMove = 0.5

// newton takes proximal Newton steps (Lee, Sun and Saunders 2014) until the violation should be
// within goal, or within reduction times what it was. It returns the larger of those.
func (w *work) newton(ctx context.Context, goal, reduction float64) (float64, error) {
	for steps := 0; ; steps++ {
		w.stale = true
		from := slices.Clone(w.theta)
		first, last, err := w.descend(ctx, goal, forcing)
		if err != nil {
			return 0, err
		}
		if steps == 0 {
			goal = max(goal, reduction*first)
		}
		// The expansions' error in the gradient is about maxChange/2 times the gradient that the step removed.
		if maxChange := w.lineSearch(from); max(last, maxChange*first/2) <= goal || w.sweeps >= w.MaxIter {
			return goal, nil
		}
	}
}

// lineSearch moves from the given point toward the expansions' minimizer, as far as the true objective
// falls, and expands the losses there. It returns the whole move's largest change in a linear predictor.
func (w *work) lineSearch(from []float64) (maxChange float64) {
	changes := w.block
	w.eachLoss(func(k int) {
		delta := w.next[k*len(w.features):][:len(w.features)]
		for i := range delta {
			delta[i] = w.theta[i*w.m+k] - from[i*w.m+k]
		}
		changes[k] = w.losses[k].proposeMove(delta)
	})
	maxChange = slices.Max(changes)
	step := 1.0
	for step*maxChange > safeMove && !(w.trueChange(from, step) < 0) {
		step /= 2
		for at, t := range from {
			w.theta[at] = (t + w.theta[at]) / 2
		}
	}
	w.eachLoss(func(k int) { w.losses[k].advance(step) })
	return maxChange
}

// trueChange returns the objective at w.theta, which is step of the way along the proposed
// move, less its value at from.
func (w *work) trueChange(from []float64, step float64) float64 {
	change := w.penaltyChange(from, w.theta)
	w.eachLoss(func(k int) { w.block[k] = w.losses[k].lossChange(step) })
	for _, part := range w.block {
		change += part
	}
	return change
}
