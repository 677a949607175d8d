package lasso

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

const (
	// mostGramEntries bounds the whole Gram matrices of a study's datasets, to 512 MB.
	mostGramEntries = 64e6

	// mostWorkingEntries bounds the Hessians of one solve, to 128 MB. Every fold's solve runs at once.
	mostWorkingEntries = 16e6
)

var errTooLarge = errors.New("the working set is too large for its Hessians to be sent")

// remotes makes the losses, in one solve, of the datasets whose rows are in other processes.
type remotes struct {
	*solver
	datasets int
	abandon  context.CancelCauseFunc
}

// newLoss returns a loss that takes the same steps as the one which d would have in this process.
func (r *remotes) newLoss(d problem.Dataset, start problem.Fit, earlier resume) quadratic {
	study, p := r.study, len(r.factor)
	if !study.Target.IsSquared() || !gramPays(p, d.Stored) || float64(p)*float64(p)*float64(len(study.Data)) > mostGramEntries {
		exact := study.Target.IsSquared()
		return &remoteLoss{remotes: r, data: d, exact: exact, lags: !exact && !d.Coupled && lagPays(d.Rows, p) && !r.tooMany(p), at: start, held: earlier.hessians[d.Outline]}
	}
	fetch, _ := r.grams.LoadOrStore(d.Outline, sync.OnceValue(func() *moments {
		var gram problem.Hessian
		var marginals []float64
		var calls sync.WaitGroup
		calls.Go(func() { gram = d.Gram() })
		marginals = d.Marginals()
		calls.Wait()
		if gram.Mean == nil || marginals == nil { // a call has failed, and the fit is ending
			gram, marginals = problem.Hessian{General: matrix.New(p, p), Mean: make([]float64, p)}, make([]float64, p)
		}
		floats.Scale(d.Size, marginals)
		return momentsOf(gram, marginals)
	}))
	return newGramLoss(fetch.(func() *moments)(), d.Null[0], start, earlier.negGrads[d.Outline])
}

// eachLoss calls job for each dataset. Calls that may wait for other processes run at once, and so share a round.
func (w *work) eachLoss(job func(k int)) {
	if w.remote != nil {
		w.pool.Run(w.m, job)
		return
	}
	for k := range w.m {
		job(k)
	}
}

// heldHessian is the lower triangle of a Hessian, on features in the order in which they were fetched.
type heldHessian struct {
	features []int32
	columns  []problem.NewtonColumn
	formed   *problem.Fit // where, if it may lag
}

// heldHessians returns those that the next solve may use.
func (w *work) heldHessians() map[*problem.Outline]heldHessian {
	if w.remote == nil {
		return nil
	}
	held := map[*problem.Outline]heldHessian{}
	for _, loss := range w.losses {
		if r, ok := loss.(*remoteLoss); ok && (r.exact || r.lags && r.data.Rows <= mostLaggedRows) {
			held[r.data.Outline] = r.held
		}
	}
	return held
}

// remoteLoss stands for the expansion of a dataset in another process. It holds the expansion as a Hessian on the
// working set, so that sweeps ask nothing of that process. Each new expansion, or larger working set, takes a round.
type remoteLoss struct {
	*remotes
	data  problem.Dataset
	exact bool
	lags  bool // as a gramExpansion does

	at    problem.Fit         // the point of expansion
	model problem.NewtonModel // there; its Gradient is nil until the first fetch
	held  heldHessian

	// These are over the working set.
	features        []int32
	h, mean         blas64.General // mean has a row for each predictor
	moved, gradient []float64      // moved is the change since at, and gradient is negated
	tried, fall     []float64      // try's change, and the fall in gradient that it found
	entries         int
	sparse          bool

	// next is the expansion at the share nextStep of the proposed move.
	next     problem.NewtonModel
	nextAt   problem.NewtonPoint
	nextStep float64
}

// lags reports whether a loss keeps its Hessian for as long as that serves.
func lags(loss quadratic) bool {
	_, local := loss.(*gramExpansion)
	r, remote := loss.(*remoteLoss)
	return local || remote && r.lags
}

func overshoots(loss quadratic) bool {
	r, ok := loss.(*remoteLoss)
	return ok && r.data.Overshoots(floats.Sum(r.model.Curvatures))
}

// fetch gives a loss of zero if the call fails, since the fit is then ending.
func (r *remoteLoss) fetch(at problem.NewtonPoint) problem.NewtonModel {
	model := r.data.Newton(at)
	if model.Gradient == nil {
		model.Gradient = make([]float64, len(r.factor))
		model.Columns = slices.Repeat([]problem.NewtonColumn{{Hessian: make([]float64, len(at.Features))}}, len(at.Features)-at.Known)
	}
	return model
}

// along returns the fit that is a share of the way from the point of expansion to the current point.
func (r *remoteLoss) along(step float64) problem.Fit {
	move := matrix.Vector{Index: r.features, Value: r.moved}
	return problem.Fit{ID: r.at.ID, Coef: matrix.Combine(1, r.at.Coef, step, move), Intercept: r.at.Intercept.Plus(step, r.shift())}
}

// shift returns the change in the intercept that goes with moved.
func (r *remoteLoss) shift() problem.Intercept {
	shift := make(problem.Intercept, r.data.Predictors())
	if len(r.moved) > 0 {
		for c := range shift {
			shift[c] = -blas.Dot(matrix.Row(r.mean, c), r.moved)
		}
	}
	return shift.Plus(1, r.model.Shift)
}

// update brings the gradient to the current point, and adds the given features to the held Hessian.
// Only an exact expansion is ever away from its point when this is called.
func (r *remoteLoss) update(more []int32) {
	if matrix.MaxAbs(r.moved) > 0 {
		r.at, r.model.Gradient = r.along(1), nil
		clear(r.moved)
	}
	if r.model.Gradient == nil || len(more) > 0 {
		at := problem.NewtonPoint{Fit: r.at, Features: slices.Concat(r.held.features, more), Lagged: r.held.formed}
		if !r.lags {
			at.Known = len(r.held.features)
		}
		r.hold(at, r.fetch(at))
	}
}

// hold makes the answer to a request the current expansion.
func (r *remoteLoss) hold(at problem.NewtonPoint, model problem.NewtonModel) {
	r.at, r.model = at.Fit, model
	if model.Lagged {
		return
	}
	r.held = heldHessian{features: at.Features, columns: slices.Concat(r.held.columns[:at.Known], model.Columns)}
	if r.lags {
		r.held.formed = &problem.Fit{Coef: at.Coef, Intercept: at.Intercept}
	}
}

func (r *remotes) tooMany(features int) bool {
	return float64(features)*float64(features)*float64(r.datasets) > mostWorkingEntries
}

// wanted returns the features to hold for a working set. Holding all saves a round whenever that grows.
func (r *remoteLoss) wanted(working []int32) []int32 {
	if len(r.factor) > fewFeatures || r.tooMany(len(r.factor)) {
		return working
	}
	return problem.All(len(r.factor))
}

func (r *remoteLoss) use(features []int32) {
	if r.tooMany(len(features)) {
		r.abandon(errTooLarge) // which the descent sees before its first sweep
		r.update(nil)
		return
	}
	held := slices.Sorted(slices.Values(r.held.features))
	more := slices.DeleteFunc(slices.Clone(r.wanted(features)), func(j int32) bool {
		_, found := slices.BinarySearch(held, j)
		return found
	})
	if r.tooMany(len(held) + len(more)) {
		r.held, more = heldHessian{}, features
	}
	r.update(more)
	n := len(features)
	r.features, r.h = features, matrix.New(n, n)
	r.mean, r.moved, r.gradient, r.tried, r.fall = matrix.New(r.data.Predictors(), n), make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	r.layOut()
}

// layOut copies the working set's part of the expansion.
func (r *remoteLoss) layOut() {
	var places, within []int // of the working features so far: in the working set, and among those held
	r.entries = 0
	for a, column := range r.held.columns {
		i, working := slices.BinarySearch(r.features, r.held.features[a])
		if !working {
			continue
		}
		places, within = append(places, i), append(within, a)
		row := matrix.Row(r.h, i)
		for b, other := range places {
			row[other] = column.Hessian[within[b]]
			r.h.Data[other*r.h.Stride+i] = row[other]
		}
		for c, mean := range column.Mean {
			matrix.Row(r.mean, c)[i] = mean
		}
		r.gradient[i] = r.model.Gradient[r.features[i]]
		if row[i] == 0 {
			r.gradient[i] = 0
		}
		r.entries, r.sparse = r.entries+column.Stored, column.Sparse
	}
}

func (r *remoteLoss) isExact() bool           { return r.exact }
func (r *remoteLoss) curvature(i int) float64 { return r.h.Data[i*r.h.Stride+i] }
func (r *remoteLoss) negGrad(i int) float64   { return r.gradient[i] }
func (r *remoteLoss) intercept(matrix.Vector) problem.Intercept {
	return r.at.Intercept.Plus(1, r.shift())
}

// cost is that of the loss which r stands for, since the descent's choice of steps goes by it.
func (r *remoteLoss) cost() (move, entry float64) {
	if r.lags {
		return float64(len(r.factor)), 1
	}
	return columnCost(r.entries, r.data.Rows, len(r.features), r.sparse)
}

func (r *remoteLoss) kktScale(i int, h float64) float64 {
	if r.exact {
		return math.Sqrt(h)
	}
	return flatScale(h, r.data.Information*r.squares[r.features[i]])
}

func (r *remoteLoss) interceptViolation() float64 {
	if matrix.MaxAbs(r.model.Shift) == 0 { // as without intercepts
		return 0
	}
	return interceptsViolation(r.model.Residuals, r.model.Curvatures, r.data.Information)
}

func (r *remoteLoss) negGrads([]float64, []int32) []float64 {
	r.update(nil)
	return r.model.Gradient
}

func (r *remoteLoss) move(i int, delta float64) {
	r.moved[i] += delta
	blas.Axpy(-delta, matrix.Row(r.h, i), r.gradient)
}

func (r *remoteLoss) try(delta []float64) float64 {
	copy(r.tried, delta)
	clear(r.fall)
	for i, d := range delta {
		if d != 0 {
			blas.Axpy(d, matrix.Row(r.h, i), r.fall)
		}
	}
	return blas.Dot(delta, r.fall)/2 - blas.Dot(delta, r.gradient)
}

func (r *remoteLoss) accept() {
	blas.Axpy(1, r.tried, r.moved)
	blas.Axpy(-1, r.fall, r.gradient)
}

func (r *remoteLoss) hessian(places []int) blas64.General {
	h := matrix.New(len(places), len(places))
	for a, i := range places {
		from, to := matrix.Row(r.h, i), matrix.Row(h, a)
		for b, other := range places {
			to[b] = from[other]
		}
	}
	return h
}

// proposeMove fetches the expansion at the end of the move too, since the whole move is nearly always taken.
func (r *remoteLoss) proposeMove(delta []float64) (maxChange float64) {
	copy(r.moved, delta)
	r.nextStep = 0
	return r.expansionAt(1).MaxChange
}

func (r *remoteLoss) expansionAt(step float64) problem.NewtonModel {
	if step != r.nextStep {
		r.nextAt = problem.NewtonPoint{Fit: r.along(step), From: &r.at, Features: r.wanted(r.features), Lagged: r.held.formed}
		r.next, r.nextStep = r.fetch(r.nextAt), step
	}
	return r.next
}

func (r *remoteLoss) lossChange(step float64) float64 { return r.expansionAt(step).Loss - r.model.Loss }

func (r *remoteLoss) advance(step float64) {
	next := r.expansionAt(step)
	r.hold(r.nextAt, next)
	clear(r.moved)
	r.layOut()
}
