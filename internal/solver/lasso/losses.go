package lasso

import (
	"errors"

	"github.com/kindred/kindred/internal/problem"
)

// This file chooses how each dataset's loss is held.

const (
	// fewFeatures is how many have a Hessian that is cheap to form whole: that of p columns costs about p/16 sweeps over them.
	// Holding it in place of the rows is worth up to 1.25× on real studies.
	fewFeatures = 128

	// mostGramEntries bounds the Gram matrices of a study's datasets whose rows are not here, to 512 MB.
	mostGramEntries = 64e6

	// mostWorkingEntries bounds their Hessians in one solve, to 128 MB. Every fold's solve runs at once.
	mostWorkingEntries = 16e6

	// mostLaggedRows bounds the rows of a dataset whose Hessian, with the rows' curvatures, is passed on to the next solve.
	// Many solutions are kept at once.
	mostLaggedRows = 1 << 15
)

var errTooLarge = errors.New("the working set is too large for the Hessians of the datasets whose rows are not here")

// gramPays reports whether a squared loss's whole Gram matrix is worth keeping: a row of it is then
// no longer than a few columns of X, and it is small, or much smaller than X. It is worth 1.5× on the paper's design.
func gramPays(p, stored int) bool {
	const small = 2048 // features: 32 MB
	column := stored / p
	return p <= 3*column && (p <= small || 4*p <= column)
}

// holdsWhole reports whether d's loss is held as a Hessian of all features.
func (s *solver) holdsWhole(d problem.Dataset) bool {
	p := len(s.factor)
	switch here := d.Local() != nil; {
	case here && d.Squared:
		return gramPays(p, d.Stored)
	case here:
		return !d.Coupled && p <= min(fewFeatures, d.Rows)
	case d.Squared:
		return (p <= fewFeatures || gramPays(p, d.Stored)) && entries(p, len(s.study.Data)) <= mostGramEntries
	}
	return p <= fewFeatures && entries(p, len(s.study.Data)) <= mostWorkingEntries // which saves a call whenever the working set grows
}

// WorkingBytes leaves out what grows with the number of non-zero coefficients. Its counts were measured.
func (Norm) WorkingBytes(d problem.Footprint) float64 {
	n, p := d.Rows, d.Columns
	switch gram := d.Squared && gramPays(int(p), int(d.Stored)); {
	case gram && d.Target && d.Folds > 0: // also under its own scales, for the fit without sources
		return 8 * p * p * 2 * (d.Folds + 2)
	case gram:
		return 8 * p * p
	case d.Sparse:
		return 8 * d.Predictors * 5 * n // residuals
	}
	return 8 * (d.Predictors*(5*n+100*min(p, 500)) + min(d.Stored, max(d.Stored/5, 2e6, 20*n))) // and the working set, and the cache of columns
}

// entries returns those of the Hessians of so many features and datasets.
func entries(features, datasets int) float64 {
	return float64(features) * float64(features) * float64(datasets)
}

func (w *work) newLoss(d problem.Dataset, start problem.Fit, earlier resume) quadratic {
	switch rows, whole := d.Local(), w.holdsWhole(d); {
	case whole || rows == nil:
		return newHessianLoss(d, start, earlier.hessians[d.Outline], whole, len(w.factor))
	case d.Coupled:
		return newCoupledLoss(rows, start)
	default:
		return newRowLoss(rows, start)
	}
}

// tooLarge reports whether the losses cannot be held on so many features.
func (w *work) tooLarge(features int) bool {
	return w.asksHessians && entries(features, w.m) > mostWorkingEntries
}

// hessians returns those that are worth passing on to the next solve: a squared loss's, which always serves, and a small one.
func (w *work) hessians() map[*problem.Outline]problem.HeldHessian {
	held := map[*problem.Outline]problem.HeldHessian{}
	for k, d := range w.Data {
		r, ok := w.losses[k].(*hessianLoss)
		if ok && (d.Squared && !w.tooLarge(len(r.model.Hessian.Features)) || !d.Coupled && r.whole && d.Rows <= mostLaggedRows) {
			held[d.Outline] = r.model.Hessian
		}
	}
	return held
}

// eachLoss calls job for each dataset. Calls that may wait for other processes run at once, and so share a round.
func (w *work) eachLoss(job func(k int)) {
	if w.study.Distributed {
		w.study.Pool.Run(w.m, job)
		return
	}
	for k := range w.m {
		job(k)
	}
}
