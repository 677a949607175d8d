package transfer

import (
	"context"
	"math"
	"sync"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// engine runs the convex problems of one fit.
//
// The first failure, or a cancellation, is kept for err. From then on solve returns its
// starting point at once, so that every search ends quickly and none needs to check.
type engine struct {
	*problem.Study

	ctx  context.Context
	stop context.CancelCauseFunc

	ownFits sync.Map // from ownKey to func() *problem.Solution

	progress sync.Mutex
	fraction float64
}

func newEngine(ctx context.Context, study *problem.Study) *engine {
	e := &engine{Study: study}
	e.ctx, e.stop = context.WithCancelCause(ctx)
	return e
}

func (e *engine) err() error { return context.Cause(e.ctx) }

// each runs job(0), ..., job(n−1) on the study's threads.
func (e *engine) each(n int, job func(i int)) { e.Pool.Run(n, job) }

// together runs the jobs on the study's threads.
func (e *engine) together(jobs ...func()) { e.each(len(jobs), func(i int) { jobs[i]() }) }

func (e *engine) report(stage string, fraction float64) {
	if e.Options.Progress == nil || e.err() != nil {
		return
	}
	e.progress.Lock()
	defer e.progress.Unlock()
	e.fraction = max(e.fraction, fraction)
	e.Options.Progress(core.Progress{Stage: stage, Fraction: e.fraction})
}

// effort bounds the work on one convex problem.
type effort struct {
	tol     float64
	maxIter int
	rough   bool // only the target's predictions matter
}

// averaged is the number of sources beyond which a rough fit's tolerance grows as their root, since
// their errors reach the target as a mean.
const averaged = 5

func (e *engine) solve(p problem.Problem, limit effort, from *problem.Solution) *problem.Solution {
	p.Tol, p.MaxIter = limit.tol, limit.maxIter
	if limit.rough {
		p.Tol *= math.Sqrt(max(1, float64(len(p.Data)-1)/averaged))
	}
	if e.err() == nil {
		solution, err := e.Solver.Solve(e.ctx, p, from)
		if err == nil {
			return solution
		}
		e.stop(err)
	}
	return &problem.Solution{Fits: from.Starts(p)}
}

// setting is a choice of parameters, with the sources that they select.
type setting struct {
	lambda, lambdaQ, tau float64
	sources              []int // places in Study.Data, in rising order
	pooled               bool  // whatever λq the sources have of their own
}

func (s setting) with(sources []int) setting {
	s.sources = sources
	return s
}

// view is the target, or some of its rows, and how precisely to fit it.
type view struct {
	index  int // among the folds, or one of the constants
	target *problem.Data
	effort func(lambda float64) effort
}

// The views that are not one of the tuner's folds.
const (
	entire  = -1 // the whole target
	foreign = -2 // other rows, for which nothing is kept
)

// whole returns the view of the final fit.
func (e *engine) whole() view {
	return view{index: entire, target: e.Target, effort: func(float64) effort { return effort{tol: e.Options.Tol, maxIter: e.Options.MaxIter} }}
}

// fusedProblem returns the convex problem in which the setting's sources are drawn to the target.
func (e *engine) fusedProblem(target *problem.Data, s setting) problem.Problem {
	p := problem.Alone(target.Dataset(), s.lambda)
	for _, k := range s.sources {
		p.Data, p.LambdaQ = append(p.Data, e.Data[k]), append(p.LambdaQ, e.lambdaQ(k, s))
	}
	return p
}

// lambdaQ returns λq_k.
func (e *engine) lambdaQ(k int, s setting) float64 {
	if own, fixed := e.LambdaQ[k].Value(); fixed && !s.pooled {
		return own
	}
	return s.lambdaQ
}

func (e *engine) allSources() []int {
	return e.sourcesWhere(func(int) bool { return true })
}

func (e *engine) sourcesWhere(keep func(k int) bool) []int {
	var sources []int
	for k := 1; k < len(e.Data); k++ {
		if keep(k) {
			sources = append(sources, k)
		}
	}
	return sources
}

// distance returns R(θ_a − θ_b).
func (e *engine) distance(a, b problem.Fit) float64 {
	return e.Solver.Norm(matrix.Combine(1, a.Coef, -1, b.Coef))
}

// combine returns a·x + b·y, as a fit of x's dataset.
func combine(a float64, x problem.Fit, b float64, y problem.Fit) problem.Fit {
	return problem.Fit{ID: x.ID, Coef: matrix.Combine(a, x.Coef, b, y.Coef), Intercept: a*x.Intercept + b*y.Intercept}
}
