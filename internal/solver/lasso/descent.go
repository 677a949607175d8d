package lasso

import (
	"context"
	"math"
)

const (
	// memory is the number of sweeps between extrapolations.
	memory = 5

	// skipShare is the share of the goal below which a move is skipped, which saves reading its column: worth 1.2× on the paper's design.
	skipShare = 0.5

	// stalled is the projected number of remaining rounds, of memory sweeps each, from which descent counts as stalled.
	// No move is then skipped, so that the other blocks converge and movingBlocks finds the slow ones.
	stalled = 50
)

// descend minimizes the quadratics and penalties over the working set, until the violation is estimated to be
// within max(goal, reduction·first). first is the first sweep's violation, and last that estimate.
func (w *work) descend(ctx context.Context, goal, reduction float64) (first, last float64, err error) {
	w.accelerator.Reset()
	var previous, early float64 // the violations of the last sweep, and of the first since an extrapolation
	skip := skipShare
	for sweeps := 0; ; sweeps++ {
		if err := ctx.Err(); err != nil {
			return 0, 0, err
		}
		copy(w.saved, w.theta)
		violation := w.sweep(skip*goal, w.accelerator.Len() == 0)
		last = violation
		if sweeps == 0 {
			first, goal = violation, max(goal, reduction*violation)
		} else if violation < previous {
			last *= math.Sqrt(violation / previous) // the sweep itself has cut it further
		}
		previous = violation
		if last <= goal || w.sweeps >= w.MaxIter {
			return first, last, nil
		}
		if w.accelerator.Len() == 0 {
			early = violation
		}
		w.accelerator.Record(w.saved, w.theta)
		if w.accelerator.Len() < memory {
			continue
		}
		rounds := math.Log(violation/goal) / math.Log(max(early/violation, 1)) // left, at this rate
		w.accelerate(rounds)
		if rounds > stalled {
			skip = 0
		}
		w.accelerator.Reset()
	}
}

// moveIfLower moves to the given point if the objective is lower there, and reports whether it did.
func (w *work) moveIfLower(to []float64) bool {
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
	for target := 0; target < len(from); target += w.m {
		for at := target; at < target+w.m; at++ {
			t := &w.terms[at]
			change += t.a*(math.Abs(to[at])-math.Abs(from[at])) + (to[at]-from[at])*(t.ridge/2*(to[at]+from[at])-t.proxTerm)
			if apart := math.Abs(to[at]-to[target]) - math.Abs(from[at]-from[target]); apart != 0 {
				change += t.q * apart
			}
		}
	}
	return change
}

// Costs are counted in multiplications of a streaming vector kernel.
const (
	blocking    = 2  // how much faster a matrix kernel multiplies
	indirection = 8  // how much slower a sparse loop does
	blockCost   = 80 // solving one dataset's term of a block
	entryCost   = 12 // gathering one entry of a Hessian

	// Beyond cachedEntries, each entry of the Hessians also costs freshCost, for new memory and for fetching it.
	cachedEntries, freshCost = 2e6, 60

	// maxHessianEntries bounds the entries of an active set's Hessians, to 256 MB.
	maxHessianEntries = 32e6
)

// accelerate ends a round of sweeps, given how many more rounds they would take at their rate. It takes an
// active-set step if that pays, and otherwise an Anderson extrapolation of the round's iterates (Bertrand and
// Massias 2021), which is worth 1.3× on 300,000 words. Each is kept only if the objective falls.
// w.saved is the point before the last sweep.
func (w *work) accelerate(rounds float64) {
	f := w.activeSet(nil)
	round := w.roundCost(f)
	var moving []int
	if rounds > stalled {
		w.stallCredit += round
		if w.stallCredit > 0 {
			moving = w.movingBlocks(w.saved)
		}
	}
	if w.activeSetStep(f, round, rounds) {
		return
	}
	if w.accelerator.Propose(w.next) {
		w.moveIfLower(w.next)
	}
	w.resolveStalls(moving)
}

// roundCost returns the cost of the sweeps of one round.
func (w *work) roundCost(f activeSet) (cost float64) {
	for k, part := range f.parts {
		move, _ := w.losses[k].cost()
		cost += memory * (float64(len(part.fused)+len(part.own))*move + float64(len(w.features))*blockCost)
	}
	return cost
}

// newtonCost returns the cost of a Newton step on f, which is infinite if that would take too much memory.
func (w *work) newtonCost(f activeSet) float64 {
	cost := math.Pow(float64(len(f.shared)), 3) / 6 / blocking
	var entries float64
	for k, part := range f.parts {
		_, entry := w.losses[k].cost()
		fused, own := float64(len(part.fused)), float64(len(part.own))
		entries += (fused + own) * (fused + own)
		cost += (fused+own)*(fused+own)*(entry+entryCost) + own*own*own/6/blocking + fused*own*(own+fused/blocking)
	}
	if entries > maxHessianEntries {
		return math.Inf(1)
	}
	return cost + freshCost*max(0, entries-cachedEntries)
}

// activeSetStep tries a Newton step on f, which ends the descent at once if f is the solution's active set.
// It does so if the remaining rounds would cost at least twice as much. As f may be wrong, it also
// waits until the sweeps since the last such step have cost a quarter as much.
func (w *work) activeSetStep(f activeSet, round, rounds float64) bool {
	const fairShare, margin = 0.25, 2
	cost := w.newtonCost(f)
	w.credit += round
	if w.credit < fairShare*cost || rounds*round < margin*cost {
		return false
	}
	w.credit = 0
	moved, _ := w.tryNewton(f)
	return moved
}
