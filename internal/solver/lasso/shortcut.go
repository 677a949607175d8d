package lasso

import "math"

// Costs are counted in multiplications of a streaming vector kernel.
const (
	blocking    = 2  // how much faster a matrix kernel multiplies
	indirection = 8  // how much slower a sparse loop does
	blockCost   = 80 // solving one dataset's term of a block
	entryCost   = 12 // gathering one entry of a Hessian

	// largestFace bounds the entries of a face's Hessians, to 256 MB.
	largestFace = 32e6
)

// shortcut ends a round of sweeps with a longer step, given how many more rounds it would take at their rate.
func (w *work) shortcut(rounds float64) {
	f := w.face(nil)
	round := w.roundCost(f)
	var restless []int
	if rounds > stalled {
		if w.driftCredit += round; w.driftCredit > 0 {
			restless = w.restless()
		}
	}
	if w.faceStep(f, round, rounds) {
		return
	}
	if w.accelerator.Propose(w.next) {
		w.jump(w.next)
	}
	w.endDrifts(restless)
}

// roundCost returns the cost of the sweeps between two shortcuts.
func (w *work) roundCost(f face) (cost float64) {
	for k, part := range f.parts {
		move, _ := w.losses[k].cost()
		cost += memory * (float64(len(part.tied)+len(part.own))*move + float64(len(w.features))*blockCost)
	}
	return cost
}

// price returns the cost of a Newton step on f, which is infinite if that would take too much memory.
func (w *work) price(f face) float64 {
	price := math.Pow(float64(len(f.shared)), 3) / 6 / blocking
	var entries float64
	for k, part := range f.parts {
		_, entry := w.losses[k].cost()
		tied, own := float64(len(part.tied)), float64(len(part.own))
		entries += (tied + own) * (tied + own)
		price += (tied+own)*(tied+own)*(entry+entryCost) + own*own*own/6/blocking + tied*own*(own+tied/blocking)
	}
	if entries > largestFace {
		return math.Inf(1)
	}
	return price
}

// faceStep tries a Newton step on the current face, which ends the descent at once if the face
// is the right one. It does so when the rounds of sweeps that are left would cost more. As the face
// may be wrong, it also waits until sweeps have cost a fair share of the step.
func (w *work) faceStep(f face, round, rounds float64) bool {
	const fairShare, margin = 0.5, 2
	price := w.price(f)
	if w.credit += round; w.credit < fairShare*price || rounds*round < margin*price {
		return false
	}
	// A step that ends at the face's edge is followed by one on the smaller face, or the next sweep
	// might undo it. The number allowed doubles for as long as they all end that way.
	w.credit = 0
	moved, blocked := w.tryFace(f)
	for extra := 0; blocked && extra < w.retries; extra++ {
		_, blocked = w.tryFace(w.face(nil))
		w.credit -= price
	}
	if blocked {
		w.retries = min(2*w.retries+1, len(w.theta))
	}
	return moved
}
