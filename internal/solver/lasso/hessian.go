package lasso

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// hessianLoss is a loss's expansion held as a Hessian, so that sweeps ask nothing of the dataset. It needs only a problem.Source.
// The gradient is exact, and the Hessian is kept for as long as it serves. A whole Hessian has all features, and its moves keep
// the whole gradient up to date. Any other is laid out over the working set, and each larger one takes a call.
type hessianLoss struct {
	data  problem.Dataset
	model problem.NewtonModel // its Gradient is nil until the first call

	features []int32
	h        problem.HeldHessian // the model's if that is whole, or else its part for the features, in whole rows
	whole    bool
	place    []int32 // of each of the features in h

	// These are over h.Features.
	moved, gradient []float64 // moved is the change since the point of expansion, and gradient is negated
	fall            []float64 // in gradient, by tried
	tried           []float64 // over the working set

	next problem.NewtonModel // at the end of the proposed move
}

// newHessianLoss takes over the Hessian of an earlier solve, if there is one. whole asks for all of so many features.
func newHessianLoss(d problem.Dataset, start problem.Fit, earlier problem.HeldHessian, whole bool, features int) *hessianLoss {
	r := &hessianLoss{data: d, model: problem.NewtonModel{Anchor: problem.Anchor{Fit: start}, Hessian: earlier}}
	switch {
	case whole && d.Squared:
		if r.adopt(d.Moments()); r.whole {
			for j, t := range start.Coef.All {
				r.moved[j] = t
				blas.Axpy(-t, r.h.Rows[j], r.gradient)
			}
		}
	case whole:
		r.adopt(d.Newton(problem.NewtonPoint{Fit: start, Features: problem.All(features), Held: earlier}))
	}
	return r
}

// adopt makes a model the current expansion. A failed call's gives a loss of zero, since the fit is then ending.
func (r *hessianLoss) adopt(model problem.NewtonModel) {
	r.model, r.h, r.place = model, model.Hessian, r.features
	if r.whole = len(r.h.Rows) > 0 && len(r.h.Rows[0]) == len(model.Gradient); !r.whole {
		r.h, r.place = layOut(r.h, r.features, r.data.Predictors()), problem.All(len(r.features))
	}
	n := len(r.h.Features)
	r.moved, r.gradient, r.fall = zeros(r.moved, n), zeros(r.gradient, n), zeros(r.fall, n)
	for a, j := range r.h.Features {
		if r.h.Diagonal[a] > 0 {
			r.gradient[a] = model.Gradient[j]
		}
	}
}

// layOut returns the part of a Hessian for some features, with zeros for those that do not vary.
func layOut(held problem.HeldHessian, features []int32, predictors int) problem.HeldHessian {
	n := len(features)
	h := problem.HeldHessian{
		Features: features, Rows: slices.Collect(slices.Chunk(matrix.New(n, n).Data, max(n, 1))),
		Diagonal: make([]float64, n), Means: make([]float64, n*predictors),
	}
	var places, within []int // of the features so far: in h, and in held
	for a, j := range held.Features {
		i, found := slices.BinarySearch(features, j)
		if found {
			copy(h.Means[i*predictors:], held.Means[a*predictors:][:predictors])
		}
		if found && held.Diagonal[a] > 0 {
			places, within, h.Diagonal[i] = append(places, i), append(within, a), held.Diagonal[a]
			for at, other := range places {
				h.Rows[i][other], h.Rows[other][i] = held.Rows[a][within[at]], held.Rows[a][within[at]]
			}
		}
	}
	return h
}

// along returns the fit that is a share of the way from the point of expansion to the current point.
func (r *hessianLoss) along(step float64) problem.Fit {
	move := matrix.Vector{Index: r.h.Features, Value: r.moved}
	return problem.Fit{ID: r.data.ID, Coef: matrix.Combine(1, r.model.Coef, step, move), Intercept: r.model.Intercept.Plus(step, r.shift())}
}

// shift returns the change in the intercept that goes with moved.
func (r *hessianLoss) shift() problem.Intercept {
	shift := make(problem.Intercept, r.data.Predictors()).Plus(1, r.model.Shift)
	for a, delta := range r.moved {
		for c := 0; delta != 0 && c < len(shift); c++ {
			shift[c] -= delta * r.h.Means[a*len(shift)+c]
		}
	}
	return shift
}

// update brings a model that is not whole to the current point and to the given features, and reports whether that took a call.
// Only a squared loss is ever away from its point of expansion here.
func (r *hessianLoss) update(features []int32) bool {
	at := problem.NewtonPoint{Fit: r.model.Fit, Features: features, Held: r.model.Hessian}
	if matrix.MaxAbs(r.moved) > 0 {
		at.Fit = r.along(1)
	} else if r.model.Gradient != nil && len(at.Held.Missing(features)) == 0 {
		return false
	}
	r.model = r.data.Newton(at)
	return true
}

func (r *hessianLoss) use(features []int32) {
	if r.whole {
		r.features, r.place = features, features
		return
	}
	r.update(features)
	r.features = features
	r.adopt(r.model)
}

func (r *hessianLoss) negGrads(scratch []float64, _ []int32) []float64 {
	if r.whole {
		return r.gradient
	}
	if r.update(r.features) {
		clear(r.moved)
	}
	if r.model.Gradient == nil {
		return zeros(scratch, len(scratch))
	}
	return r.model.Gradient
}

func (r *hessianLoss) curvature(i int) float64      { return r.h.Diagonal[r.place[i]] }
func (r *hessianLoss) negGrad(i int) float64        { return r.gradient[r.place[i]] }
func (r *hessianLoss) cost() (move, entry float64)  { return float64(len(r.gradient)), 1 }
func (r *hessianLoss) intercept() problem.Intercept { return r.model.Intercept.Plus(1, r.shift()) }

func (r *hessianLoss) move(i int, delta float64) {
	r.moved[r.place[i]] += delta
	blas.Axpy(-delta, r.h.Rows[r.place[i]], r.gradient)
}

func (r *hessianLoss) try(delta []float64) (change float64) {
	r.tried = append(r.tried[:0], delta...)
	clear(r.fall)
	for i, d := range delta {
		if d != 0 {
			blas.Axpy(d, r.h.Rows[r.place[i]], r.fall)
		}
	}
	for i, a := range r.place {
		change += delta[i] * (r.fall[a]/2 - r.gradient[a])
	}
	return change
}

func (r *hessianLoss) accept() {
	matrix.Vector{Index: r.place, Value: r.tried}.AddTo(r.moved, 1)
	blas.Axpy(-1, r.fall, r.gradient)
}

func (r *hessianLoss) hessian(places []int) blas64.General {
	h, picked := matrix.New(len(places), len(places)), make([]int32, len(places))
	for a, i := range places {
		picked[a] = r.place[i]
	}
	for a, row := range picked {
		from, to := r.h.Rows[row], matrix.Row(h, a)[:len(picked)]
		for b, column := range picked {
			to[b] = from[column]
		}
	}
	return h
}

// proposeMove takes the expansion at the end of the move too, since the whole move is nearly always taken.
func (r *hessianLoss) proposeMove(delta []float64) (maxChange float64) {
	for i, a := range r.place {
		r.moved[a] = delta[i]
	}
	r.next = r.expansionAt(1)
	return r.next.MaxChange
}

func (r *hessianLoss) expansionAt(step float64) problem.NewtonModel {
	return r.data.Newton(problem.NewtonPoint{Fit: r.along(step), From: &r.model.Anchor, Features: r.h.Features, Held: r.model.Hessian})
}

func (r *hessianLoss) lossChange(step float64) float64 { return r.next.LossChange(step) }

func (r *hessianLoss) advance(step float64) {
	if step < 1 {
		r.next = r.expansionAt(step)
	}
	r.adopt(r.next)
}

func (r *hessianLoss) interceptViolation() float64 {
	if matrix.MaxAbs(r.model.Shift) == 0 { // as without intercepts
		return 0
	}
	return interceptsViolation(r.model.Residuals, r.model.Curvatures, r.data.Information)
}
