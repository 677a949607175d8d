package sparse

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// safeMove is a change in a linear predictor that needs no line search. Within it the
// binomial and poisson curvatures change by less than a factor of 2, so the minimizer
// of the expansion lowers the true objective too.
const safeMove = 0.5

// newtonStep minimizes the losses' expansions to within goal, moves toward that point as
// far as the true objective falls, and expands the losses there.
func (w *work) newtonStep(ctx context.Context, goal float64) error {
	from := slices.Clone(w.theta)
	if err := w.descend(ctx, goal); err != nil {
		return err
	}
	var reach float64
	for k, loss := range w.curved {
		loss.project(w.difference(k, from, w.theta))
		floats.AddConst(loss.shift(loss.sum), loss.proposed)
		for i, weight := range loss.data.Weight {
			if weight > 0 {
				reach = max(reach, math.Abs(loss.proposed[i]))
			}
		}
	}
	step := 1.0
	for step*reach > safeMove && !(w.trueChange(from, step) < 0) {
		step /= 2
		for at, t := range from {
			w.theta[at] = (t + w.theta[at]) / 2
		}
	}
	for _, loss := range w.curved {
		loss.base += step * loss.shift(loss.sum)
		floats.AddScaled(loss.eta, step, loss.proposed)
		loss.expand()
	}
	w.readCurvatures()
	return nil
}

// trueChange returns the objective at w.theta, which is step of the way along the proposed
// move, less its value at from.
func (w *work) trueChange(from []float64, step float64) float64 {
	change := w.penaltyChange(from, w.theta)
	for _, loss := range w.curved {
		moved := floats.AddScaledTo(loss.residual, loss.eta, step, loss.proposed) // expand overwrites it
		change += loss.data.Loss(moved) - loss.data.Loss(loss.eta)
	}
	return change
}
