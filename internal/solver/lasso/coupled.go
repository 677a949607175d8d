package lasso

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
)

const closed = -1 // as a predictor

// coupledLoss is the expansion of a datafit.Coupled loss, with its whole Hessian. A product with that costs much more than
// a move. So a sweep works on one predictor at a time, which is then open, under the diagonal curvature and with its own
// intercept, as a rowLoss does. The coupling catches up when the next one opens, and all intercepts do when the sweep ends.
type coupledLoss struct {
	data *problem.Data

	// The point of expansion, with its intercept, residuals and Hessian.
	eta, first []float64
	base       problem.Intercept
	h          *datafit.Curvature

	now, tried displacement
	settled    bool

	open              int
	residual, pending []float64 // of the open predictor: pending is the change in η that now lacks
	sum               float64   // of residual
	moved             bool

	features    []int32
	columns     []matrix.Vector
	predictors  []int
	mean, curve []float64 // of each column, under its predictor's diagonal curvature
}

// displacement is a change in η since the point of expansion, with the intercepts' part in it, and its image under the Coupling.
type displacement struct {
	eta, terms []float64
	shift      problem.Intercept
	taken      bool // it may not be zero
}

func newCoupledLoss(d *problem.Data, start problem.Fit) *coupledLoss {
	r := &coupledLoss{
		data: d, eta: d.Predict(start), base: make(problem.Intercept, d.Predictors()).Plus(1, start.Intercept),
		open: closed, residual: make([]float64, d.Rows), pending: make([]float64, d.Rows),
	}
	r.expand()
	return r
}

func (r *coupledLoss) part(x []float64, c int) []float64 { return x[c*r.data.Rows:][:r.data.Rows] }

func (r *coupledLoss) reset(v *displacement) {
	v.eta, v.terms, v.shift = zeros(v.eta, len(r.eta)), zeros(v.terms, r.h.Terms()), zeros(v.shift, len(r.base))
	v.taken = false
}

func zeros(x []float64, n int) []float64 { return append(x[:0], make([]float64, n)...) }

// expand takes the expansion anew at eta.
func (r *coupledLoss) expand() {
	r.first, r.h = r.data.Derivatives(r.eta)
	r.reset(&r.now)
	r.settled = false
	for i := range r.curve {
		r.curve[i] = unmeasured
	}
}

// residuals sets dst to minus the expansion's derivative in predictor c, at a displacement.
func (r *coupledLoss) residuals(dst []float64, v *displacement, c int) []float64 {
	copy(dst, r.part(r.first, c))
	if v.taken {
		blas.AxpyMul(-1, r.part(r.h.Outer(), c), r.part(v.eta, c), dst)
		r.h.Scatter(dst, v.terms, c)
	}
	return dst
}

// add adds a change in predictor c, and then one in its intercept, to a displacement. It leaves change zero.
func (r *coupledLoss) add(v *displacement, change []float64, shift float64, c int) {
	floats.AddConst(shift, change)
	blas.Axpy(1, change, r.part(v.eta, c))
	r.h.Gather(v.terms, change, c)
	v.shift[c], v.taken = v.shift[c]+shift, true
	clear(change)
}

// shift returns the change in predictor c's intercept alone that takes up residuals with the given sum.
func (r *coupledLoss) shift(sum float64, c int) float64 {
	if !r.data.Intercept || r.h.Totals[c] == 0 {
		return 0
	}
	return sum / r.h.Totals[c]
}

// turnTo closes the open predictor, and opens c unless that is closed.
func (r *coupledLoss) turnTo(c int) {
	if r.moved {
		r.add(&r.now, r.pending, r.shift(r.sum, r.open), r.open)
		r.moved, r.settled = false, false
	}
	if r.open = c; c != closed {
		r.sum = floats.Sum(r.residuals(r.residual, &r.now, c))
	}
}

// settle brings the gradient up to date with the moves, with all intercepts minimized out.
func (r *coupledLoss) settle() {
	if r.moved || !r.settled {
		r.turnTo(closed)
		r.balance(&r.now)
		r.settled = true
	}
}

// balance minimizes a displacement over the intercepts. A single one has no effect on a coupled loss.
func (r *coupledLoss) balance(v *displacement) {
	if len(r.base) == 1 || !r.data.Intercept {
		return
	}
	sums := make([]float64, len(r.base))
	for c := range sums {
		sums[c] = floats.Sum(r.residuals(r.pending, v, c))
	}
	clear(r.pending)
	for c, shift := range r.h.Shift(sums) {
		r.add(v, r.pending, shift, c)
	}
}

// settle ends a sweep.
func (w *work) settle() {
	if w.Data[0].Coupled {
		for _, loss := range w.losses {
			if coupled, ok := loss.(*coupledLoss); ok {
				coupled.settle()
			}
		}
	}
}

// use keeps what it knows of the features that were working already.
func (r *coupledLoss) use(features []int32) {
	r.columns, r.predictors = r.data.Columns(features)
	r.mean, r.curve = carryOver(r.features, features, r.mean, r.curve)
	r.features = features
}

func (r *coupledLoss) curvature(i int) float64 {
	if r.curve[i] == unmeasured {
		c := r.predictors[i]
		first, second := r.columns[i].Moments(r.part(r.h.Diagonal, c))
		r.mean[i] = r.shift(first, c)
		r.curve[i] = matrix.CentredSquares(second, r.mean[i], r.h.Totals[c])
	}
	return r.curve[i]
}

// enter opens feature i's predictor, and reports whether the feature varies.
func (r *coupledLoss) enter(i int) bool {
	if r.curvature(i) == 0 {
		return false
	}
	if r.predictors[i] != r.open {
		if r.open == closed {
			r.settle()
		}
		r.turnTo(r.predictors[i])
	}
	return true
}

func (r *coupledLoss) negGrad(i int) float64 {
	if !r.enter(i) {
		return 0
	}
	return r.columns[i].Dot(r.residual) - r.mean[i]*r.sum
}

func (r *coupledLoss) move(i int, delta float64) {
	if r.enter(i) {
		r.columns[i].AddWeightedTo(r.residual, -delta, r.part(r.h.Diagonal, r.open))
		r.columns[i].AddTo(r.pending, delta)
		r.sum, r.moved = r.sum-delta*r.mean[i]*r.h.Totals[r.open], true
	} else if r.h.Totals[r.predictors[i]] > 0 { // the intercept takes up a constant
		r.now.shift[r.predictors[i]] -= delta * r.mean[i]
	}
}

func (r *coupledLoss) negGrads(scratch []float64, only []int32) []float64 {
	r.settle()
	residual := zeros(r.tried.eta, len(r.eta))
	for c := range r.base {
		r.residuals(r.part(residual, c), &r.now, c)
	}
	r.tried.eta = residual
	return products(scratch, r.data, residual, only)
}

func (r *coupledLoss) try(delta []float64) float64 {
	r.settle()
	v, now := &r.tried, &r.now
	v.eta, v.terms, v.shift = append(v.eta[:0], now.eta...), append(v.terms[:0], now.terms...), append(v.shift[:0], now.shift...)
	v.taken = now.taken
	for i, d := range delta {
		if d != 0 {
			r.columns[i].AddTo(r.pending, d)
		}
		if i+1 == len(delta) || r.predictors[i+1] != r.predictors[i] {
			r.add(v, r.pending, 0, r.predictors[i])
		}
	}
	r.balance(v)
	// The change in a quadratic is the step times the mean of the gradients at its ends.
	var change float64
	step := make([]float64, r.data.Rows)
	for c := range r.base {
		floats.SubTo(step, r.part(v.eta, c), r.part(now.eta, c))
		change -= (blas.Dot(step, r.residuals(r.pending, now, c)) + blas.Dot(step, r.residuals(r.pending, v, c))) / 2
	}
	clear(r.pending)
	return change
}

func (r *coupledLoss) accept() { r.now, r.tried, r.open = r.tried, r.now, closed }

func (r *coupledLoss) hessian(places []int) blas64.General {
	columns, predictors := make([]matrix.Vector, len(places)), make([]int, len(places))
	for a, i := range places {
		columns[a], predictors[a] = r.columns[i], r.predictors[i]
	}
	h, _ := r.h.Gram(columns, predictors)
	return h
}

func (r *coupledLoss) cost() (move, entry float64) {
	move, entry = columnCost(r.columns, r.data.Rows)
	if len(r.base) == 1 { // whose columns' images are dense
		entry += float64(r.h.Terms()) / 2 / blocking
	}
	return 1.5 * move, entry
}

func (r *coupledLoss) intercept() problem.Intercept {
	r.settle()
	return r.base.Plus(1, r.now.shift)
}

func (r *coupledLoss) interceptViolation() float64 {
	if !r.data.Intercept {
		return 0
	}
	return interceptsViolation(datafit.Sums(r.first, len(r.base)), r.h.Totals, r.data.Information)
}

func (r *coupledLoss) proposeMove([]float64) (maxChange float64) {
	r.settle()
	for i, outer := range r.h.Diagonal {
		if change := math.Abs(r.now.eta[i]); change > maxChange && outer > 0 {
			maxChange = change
		}
	}
	return maxChange
}

func (r *coupledLoss) lossChange(step float64) float64 {
	r.tried.eta = floats.AddScaledTo(zeros(r.tried.eta, len(r.eta)), r.eta, step, r.now.eta)
	return r.data.Loss(r.tried.eta) - r.data.Loss(r.eta)
}

func (r *coupledLoss) advance(step float64) {
	blas.Axpy(step, r.now.eta, r.eta)
	r.base, r.open = r.base.Plus(step, r.now.shift), closed
	r.expand()
}
