package lasso

import (
	"context"
	"math"
)

const (
	// memory is the number of sweeps between extrapolations.
	memory = 5

	// idle is the share of the goal below which a move is not worth reading a column for.
	idle = 0.5

	// stalled is the number of rounds left from which sweeps count as getting nowhere. Idle moves
	// are then made too, so that all but what holds them up comes to rest.
	stalled = 50
)

// descend minimizes the quadratics and penalties over the working set, until the violation should be
// within goal, or within reduction times the first sweep's. It returns that first violation, and about
// the last. Extrapolation and face steps speed the sweeps up, and are kept only when they lower the objective.
func (w *work) descend(ctx context.Context, goal, reduction float64) (first, last float64, err error) {
	w.accelerator.Reset()
	var previous, early float64 // the violations of the last sweep, and of the first since an extrapolation
	skip := idle
	for sweeps := 0; ; sweeps++ {
		if err := ctx.Err(); err != nil {
			return 0, 0, err
		}
		copy(w.saved, w.theta)
		violation := w.sweep(skip * goal)
		if last = violation; sweeps == 0 {
			first, goal = violation, max(goal, reduction*violation)
		} else if violation < previous {
			last *= math.Sqrt(violation / previous) // the sweep itself has cut it further
		}
		if previous = violation; last <= goal || w.sweeps >= w.MaxIter {
			return first, last, nil
		}
		if w.accelerator.Len() == 0 {
			early = violation
		}
		if w.accelerator.Record(w.saved, w.theta); w.accelerator.Len() < memory {
			continue
		}
		rounds := math.Log(violation/goal) / math.Log(max(early/violation, 1)) // left, at this rate
		if w.shortcut(rounds); rounds > stalled {
			skip = 0
		}
		w.accelerator.Reset()
	}
}

// jump moves to the given point if the objective is lower there, and reports whether it did.
func (w *work) jump(to []float64) bool {
	change := w.penaltyChange(w.theta, to)
	for k, loss := range w.losses {
		change += loss.try(w.difference(k, w.theta, to))
	}
	if !(change < 0) {
		return false
	}
	for _, loss := range w.losses {
		loss.accept()
	}
	copy(w.theta, to)
	return true
}

// difference returns dataset k's part of to − from, in w.delta.
func (w *work) difference(k int, from, to []float64) []float64 {
	for i := range w.delta {
		w.delta[i] = to[i*w.m+k] - from[i*w.m+k]
	}
	return w.delta
}

// penaltyChange sums term by term, so that a small change is not lost in a large penalty.
func (w *work) penaltyChange(from, to []float64) float64 {
	var change float64
	for hub := 0; hub < len(from); hub += w.m {
		for at := hub; at < hub+w.m; at++ {
			t := &w.terms[at]
			change += t.a*(math.Abs(to[at])-math.Abs(from[at])) + (to[at]-from[at])*(t.ridge/2*(to[at]+from[at])-t.lean)
			if apart := math.Abs(to[at]-to[hub]) - math.Abs(from[at]-from[hub]); apart != 0 {
				change += t.q * apart
			}
		}
	}
	return change
}
