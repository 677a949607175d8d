package lasso

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/anderson"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// forcing is the factor by which an inner solve cuts the violation when its problem is only an
// approximation: on an incomplete working set, or of a Newton expansion (Dembo, Eisenstat and Steihaug 1982).
const forcing = 0.1

// minTolShare is the smallest share of the tolerance that the sweeps aim for, which keeps them clear of round-off.
const minTolShare = 0.01

// work is the state of one solve. Arrays over the working set hold one block after
// another: dataset k's part of the i-th working feature is at i·m + k.
type work struct {
	*solver
	problem.Problem
	extras
	m         int
	surcharge []float64 // Problem.Surcharge
	losses    []quadratic

	squared      bool // the losses equal their expansions
	readsRows    bool // some loss's whole gradient takes a pass over X
	asksHessians bool // some loss is held as a Hessian of the working set
	err          error

	features []int32 // the working set, in rising order
	watched  []int32 // the features that were close to entering at the last check of all
	stale    bool    // the terms' curvatures have yet to be read
	*storage

	sweeps         int
	credit         float64   // multiplications spent on sweeps since the last active-set step
	stallCredit    float64   // the same on stalled sweeps, less those spent in resolveStalls
	scale          []float64 // Problem.Scales
	negGrad, block []float64 // scratch, of length m
}

// extras are what ADMM and paths add to a problem.
type extras struct {
	// If centre is not nil, the objective gains ρ/2 ‖θ − centre‖².
	rho    float64
	centre []float64

	newRef *screeningRef  // if not nil, is set at the solution, where that takes reading rows
	refs   []screeningRef // if not nil, two from nearby solutions, for screenedSet
}

// storage is the arrays over the working set, which pass from one solve to another: worth up to 1.25× on small studies.
type storage struct {
	theta []float64
	terms []term

	accelerator *anderson.Accelerator
	saved, next []float64   // scratch, like theta
	delta       []float64   // scratch, like features
	moving      []int       // scratch, for places
	own         [][]ownCoef // scratch, for each dataset
}

// resized returns n entries of any value, in x's array if it has room.
func resized[T any](x []T, n int) []T {
	if n > cap(x) {
		return make([]T, n, 2*n)
	}
	return x[:n]
}

// resume is what a solution passes on to the next solve.
type resume struct {
	watched  []int32
	hessians map[*problem.Outline]problem.HeldHessian
}

// resumeOf returns what a solution passes on, which is nothing if it is another solver's.
func resumeOf(s *problem.Solution) (r resume) {
	if s != nil {
		r, _ = s.Resume.(resume)
	}
	return r
}

func (s *solver) Solve(ctx context.Context, p problem.Problem, from *problem.Solution) (*problem.Solution, error) {
	switch d := p.Data[0]; {
	case len(p.Data) > 1 && s.study.Options.Solver == core.SolverADMM:
		return s.consensus(ctx, p, from)
	case len(p.Data) == 1 && from == nil && d.Local() == nil && d.Holder != nil: // which then takes one round
		return d.FitAlone(ctx, p.Part(0))
	}
	solution, err := s.solve(ctx, p, from, extras{})
	if errors.Is(err, errTooLarge) {
		return s.consensus(ctx, p, from)
	}
	return solution, cmp.Or(err, ctx.Err()) // a failed call to another process cancels it
}

// solve alternates between solving on the working set and checking all other features.
func (s *solver) solve(ctx context.Context, p problem.Problem, from *problem.Solution, x extras) (*problem.Solution, error) {
	w := s.start(p, from, x)
	defer s.spare.Put(w.storage)
	if w.err == nil {
		w.admitInitial()
	}
	// Until the working set seems complete, its violation is only cut by the factor reduction.
	sweepTol, reduction := p.Tol, forcing*forcing
	for w.err == nil {
		goal, err := w.minimize(ctx, sweepTol, reduction)
		if err != nil {
			return nil, err
		}
		exhausted := w.sweeps >= p.MaxIter
		goal = max(goal, p.Tol)
		if exhausted {
			goal = math.Inf(1)
		}
		violation, added := w.check(goal)
		switch converged := violation <= p.Tol; {
		case converged || exhausted:
			return w.solution(violation, converged), nil
		case added:
			reduction = forcing * forcing
		case goal > p.Tol:
			reduction = 0
		default: // among correlated features, small moves add up to more than the sweeps showed
			sweepTol = max(sweepTol*p.Tol/violation/2, minTolShare*p.Tol)
		}
	}
	return nil, w.err
}

// minimize works on the working set until its violation should be within sweepTol, or within reduction
// times what it was. It returns the larger of those.
func (w *work) minimize(ctx context.Context, sweepTol, reduction float64) (goal float64, err error) {
	if !w.squared {
		return w.newton(ctx, sweepTol, reduction)
	}
	first, _, err := w.descend(ctx, sweepTol, reduction)
	return max(sweepTol, reduction*first), err
}

func (s *solver) start(p problem.Problem, from *problem.Solution, x extras) *work {
	m := len(p.Data)
	w := &work{
		solver: s, Problem: p, extras: x, m: m, squared: p.Data[0].Squared, scale: p.Scales(), surcharge: p.Surcharge(),
		negGrad: make([]float64, m), block: make([]float64, m), storage: s.spare.Get().(*storage),
	}
	w.own = append(w.own, make([][]ownCoef, max(0, m-len(w.own)))...)
	starts := from.Starts(p)
	wanted := [][]int32{s.free}
	for k := range p.Data {
		if math.IsInf(p.LambdaQ[k], 1) && k > 0 {
			starts[k].Coef = starts[0].Coef
		}
		wanted = append(wanted, starts[k].Coef.Index)
		if p.LLA != nil {
			wanted = append(wanted, p.LLA.Earlier[k].Coef.Index)
		}
	}
	earlier := resumeOf(from)
	w.losses, w.watched = make([]quadratic, m), earlier.watched
	s.study.Pool.Run(m, func(k int) { w.losses[k] = w.newLoss(w.Data[k], starts[k], earlier) })
	for _, loss := range w.losses {
		r, held := loss.(*hessianLoss)
		w.readsRows, w.asksHessians = w.readsRows || !held, w.asksHessians || held && !r.whole
	}
	w.use(union(wanted...), starts)
	overshoots := func(loss quadratic) bool {
		r, ok := loss.(*hessianLoss)
		return ok && r.data.Overshoots(floats.Sum(r.model.Curvatures))
	}
	if slices.ContainsFunc(w.losses, overshoots) { // which Starts can tell only of rows in this process
		return s.start(p, &problem.Solution{Fits: (*problem.Solution)(nil).Starts(p), Resume: earlier}, x)
	}
	return w
}

// fits returns the current point.
func (w *work) fits() []problem.Fit {
	fits := make([]problem.Fit, w.m)
	for k := range fits {
		count := 0
		for i := range w.features {
			if w.theta[i*w.m+k] != 0 {
				count++
			}
		}
		coef := matrix.Vector{Index: make([]int32, 0, count), Value: make([]float64, 0, count)}
		for i, j := range w.features {
			if t := w.theta[i*w.m+k]; t != 0 {
				coef.Index, coef.Value = append(coef.Index, j), append(coef.Value, t)
			}
		}
		fits[k] = problem.Fit{ID: w.Data[k].ID, Coef: coef, Intercept: w.losses[k].intercept()}
	}
	return fits
}

func (w *work) solution(violation float64, converged bool) *problem.Solution {
	return &problem.Solution{Fits: w.centreClasses(w.fits()), Optimality: violation, Converged: converged, Resume: resume{w.watched, w.hessians()}}
}

// use makes features the working set, with the given coefficients, which lie within it. It sets w.err if it cannot.
func (w *work) use(features []int32, fits []problem.Fit) {
	if w.tooLarge(len(features)) {
		w.err = errTooLarge
		return
	}
	size := len(features) * w.m
	w.features, w.theta, w.terms = features, resized(w.theta, size), resized(w.terms, size)
	w.saved, w.next, w.delta = resized(w.saved, size), resized(w.next, size), resized(w.delta, len(features))
	w.scatter(w.theta, fits)
	earlier := w.saved
	if w.LLA != nil {
		w.scatter(earlier, w.LLA.Earlier)
	}
	w.eachLoss(func(k int) { w.losses[k].use(features) })
	for i, j := range features {
		for k, d := range w.Data {
			t := &w.terms[i*w.m+k]
			penalty := w.size(k, int(j)) * w.Lambda * w.factor[j]
			t.a, t.ridge, t.proxTerm = penalty*w.lasso, penalty*w.ridge+w.rho, 0
			if w.centre != nil {
				t.proxTerm = w.rho * w.centre[j]
			}
			contrast := d.Size * w.factor[j]
			if w.LLA != nil {
				t.a *= problem.LLAWeight(earlier[i*w.m+k], w.LLA.Coef)
				contrast *= problem.LLAWeight(earlier[i*w.m+k]-earlier[i*w.m], w.LLA.Contrast)
			}
			t.q = contrastPenalty(w.LambdaQ[k], contrast)
		}
	}
	w.stale = true
}

// size returns what stands for n_k in dataset k's own penalty on feature j.
func (w *work) size(k, j int) float64 {
	switch d := w.Data[k]; {
	case d.Lacks(j):
		return 0
	case k == 0 && w.surcharge != nil:
		return d.Size + w.surcharge[j%w.study.Columns]
	default:
		return d.Size
	}
}

// contrastPenalty returns λq·weight. Pooling binds even a feature whose weight is 0.
func contrastPenalty(lambdaQ, weight float64) float64 {
	if math.IsInf(lambdaQ, 1) {
		return lambdaQ
	}
	return lambdaQ * weight
}

// scatter lays the fits' coefficients out over the working set.
func (w *work) scatter(dst []float64, fits []problem.Fit) {
	clear(dst)
	for k, fit := range fits {
		i := 0
		for at, j := range fit.Coef.Index {
			for w.features[i] != j {
				i++
			}
			dst[i*w.m+k] = fit.Coef.Value[at]
		}
	}
}

// readCurvatures updates block i from the losses.
func (w *work) readCurvatures(i int) {
	for k, loss := range w.losses {
		t := &w.terms[i*w.m+k]
		t.h, t.invH, t.kktScale = loss.curvature(i)+t.ridge, 0, 0
		if t.h > 0 {
			var null float64
			if !w.squared {
				null = w.Data[k].Information * w.study.Squares[w.features[i]]
			}
			t.invH, t.kktScale = 1/t.h, flatScale(t.h, null)/w.scale[k]
		}
	}
}

// union merges lists that are in rising order.
func union(lists ...[]int32) []int32 {
	var all []int32
	for _, list := range lists {
		merged := make([]int32, 0, len(all)+len(list))
		for len(all) > 0 && len(list) > 0 {
			least := min(all[0], list[0])
			merged = append(merged, least)
			if all[0] == least {
				all = all[1:]
			}
			if list[0] == least {
				list = list[1:]
			}
		}
		all = append(append(merged, all...), list...)
	}
	return all
}
