package lasso

import (
	"math"
	"slices"
)

// roundOff is the violation that arithmetic alone can cause. A coefficient does not leave zero for
// less, or every copy of a duplicated feature would get a trace of its coefficient.
const roundOff = 1e-15

// sweep solves each block in turn, and returns the largest violation that it met. It skips
// a move whose violation is below least, unless that would change the active set.
// Unless all is set, it may pass over the blocks in which the target is zero, and leave them to sweepOwn.
func (w *work) sweep(least float64, all bool) (largest float64) {
	if w.m == 1 {
		largest = w.sweepAlone(least)
	} else {
		all = all || !w.mostlyZero()
		largest = w.sweepBlocks(least, all)
		w.listOwn()
		own := w.block[1:]
		w.study.Pool.Run(len(own), func(k int) { own[k] = w.sweepOwn(k+1, least, max(2*least, forcing*largest)) })
		if !all {
			largest = max(largest, slices.Max(own))
		}
	}
	w.settle()
	w.sweeps++
	w.stale = false
	return largest
}

// mostlyZero reports whether most of the target's working coefficients are, as far from pooling. Passing over them is worth 2× on spectra.
func (w *work) mostlyZero() bool {
	zeros := 0
	for at := 0; at < len(w.theta); at += w.m {
		if w.theta[at] == 0 {
			zeros++
		}
	}
	return 2*zeros > len(w.features)
}

// sweepAlone is the sweep of one dataset, whose blocks are single coefficients. Where each gradient takes reading
// a column, it then goes again over the coefficients that moved most, which are few once the others have settled.
// That is worth 1.2× on sparse words, and 1.5× on spectra.
func (w *work) sweepAlone(least float64) (largest float64) {
	loss, terms := w.losses[0], w.terms[:len(w.theta)]
	update := func(i int) (violation float64) {
		t, was := &terms[i], w.theta[i]
		next := t.argmin(t.linear(loss.negGrad(i), was))
		violation = math.Abs(next-was) * t.kktScale
		if next != was && !negligible(was, next, violation, least) {
			loss.move(i, next-was)
			w.theta[i] = next
		}
		return violation
	}
	violations := w.delta
	for i := range terms {
		if w.stale { // here, so that a column is fetched once for both of its uses
			w.readCurvatures(i)
		}
		if violations[i] = update(i); violations[i] > largest {
			largest = violations[i]
		}
	}
	if !w.readsRows {
		return largest
	}
	moving, above := w.moving[:0], max(least, forcing*largest)
	for i, violation := range violations {
		if violation > above {
			moving = append(moving, i)
		}
	}
	w.moving = moving
	for budget := len(terms) / 2; len(moving) > 0 && len(moving) < budget; {
		budget -= len(moving)
		worst := 0.0
		for _, i := range moving {
			worst = max(worst, update(i))
		}
		if worst < above {
			break
		}
	}
	return largest
}

// negligible reports whether a move may be skipped: it is small and keeps the sign, or leaves zero by round-off.
func negligible(was, next, violation, least float64) bool {
	return violation < least && (next*was > 0 || was == 0 && violation < roundOff)
}

// sweepBlocks is the sweep of several datasets. It leaves to sweepOwn the moves that concern one source alone.
func (w *work) sweepBlocks(least float64, all bool) (largest float64) {
	for i := range w.features {
		if !all && w.theta[i*w.m] == 0 {
			continue
		}
		if w.stale {
			w.readCurvatures(i)
		}
		for k, loss := range w.losses {
			w.negGrad[k] = loss.negGrad(i)
		}
		violation := w.propose(i)
		largest = max(largest, violation)
		theta, terms := w.theta[i*w.m:][:w.m], w.terms[i*w.m:][:w.m]
		was, t0 := theta[0], w.block[0]
		for k, t := range w.block {
			switch {
			case k == 0 && negligible(was, t, violation, least):
				t = was
			case k > 0 && (t-t0)*(t-theta[0]) <= 0: // fused, also if the target's move was skipped and would have passed it
				t = theta[0]
			case k > 0 && theta[k] != 0 && theta[k] != theta[0] && (t-t0)*(theta[k]-t0) > 0: // left to sweepOwn
				t = theta[k]
			case k > 0 && theta[k] != was && negligible(theta[k], t, math.Abs(t-theta[k])*terms[k].kktScale, least):
				t = theta[k]
			}
			if t != theta[k] {
				w.losses[k].move(i, t-theta[k])
				theta[k] = t
			}
		}
	}
	return largest
}

// ownCoef is a coefficient in which a source is neither zero nor fused. It is a copy, because in the
// blocks one source's entries lie far apart, and share their cache lines with other threads' sources.
type ownCoef struct {
	term
	place     int
	theta, t0 float64
}

// listOwn copies each source's own coefficients to w.own.
func (w *work) listOwn() {
	for k := range w.own {
		w.own[k] = w.own[k][:0]
	}
	for i := range w.features {
		theta := w.theta[i*w.m:][:w.m]
		for k, t := range theta {
			if t != theta[0] && t != 0 {
				w.own[k] = append(w.own[k], ownCoef{w.terms[i*w.m+k], i, t, theta[0]})
			}
		}
	}
}

// sweepOwn sweeps a few times over source k's own coefficients, with the target's held still. One source's
// columns stay in the processor's cache, where all sources' would not. It returns the first sweep's largest violation.
// It is worth 2.1× on IMDb's 1,025 words.
func (w *work) sweepOwn(k int, least, goal float64) (first float64) {
	const most = 6 // sweeps: more gain little until the target has moved
	own, loss := w.own[k], w.losses[k]
	for sweeps, largest := 0, math.Inf(1); sweeps < most && largest > goal; sweeps++ {
		largest = 0
		for at := range own {
			t := &own[at]
			low, high := t.interval(t.linear(loss.negGrad(t.place), t.theta))
			next := clip(t.t0, low, high)
			violation := math.Abs(next-t.theta) * t.kktScale
			if violation > largest {
				largest = violation
			}
			if t.h > 0 && next != t.theta && (next == t.t0 || !negligible(t.theta, next, violation, least)) {
				loss.move(t.place, next-t.theta)
				t.theta = next
			}
		}
		if sweeps == 0 {
			first = largest
		}
	}
	for at := range own {
		w.theta[own[at].place*w.m+k] = own[at].theta
	}
	return first
}

// propose leaves the minimizer of block i in w.block, given w.negGrad, and returns the block's violation.
func (w *work) propose(i int) float64 {
	terms, theta := w.terms[i*w.m:][:w.m], w.theta[i*w.m:][:w.m]
	for k := range terms {
		terms[k].c = terms[k].linear(w.negGrad[k], theta[k])
	}
	w.block[0] = theta[0]
	solveBlock(terms, w.block)
	var violation float64
	for k, t := range w.block {
		if v := math.Abs(t-theta[k]) * terms[k].kktScale; v > violation {
			violation = v
		}
	}
	return violation
}
