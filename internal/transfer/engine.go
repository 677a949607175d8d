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

// concurrently runs the jobs on the study's threads.
func (e *engine) concurrently(jobs ...func()) { e.each(len(jobs), func(i int) { jobs[i]() }) }

func (e *engine) report(stage string, fraction float64) {
	if e.Options.Progress == nil || e.err() != nil {
		return
	}
	e.progress.Lock()
	defer e.progress.Unlock()
	e.fraction = max(e.fraction, fraction)
	e.Options.Progress(core.Progress{Stage: stage, Fraction: e.fraction})
}

// stopRule says when the solver of one convex problem stops.
type stopRule struct {
	tol     float64
	maxIter int
	rough   bool // only the target's predictions matter
}

// With K sources, a rough fit's tolerance grows as √(K/averagedSources), since their errors reach the target as a mean.
const averagedSources = 5

// followerSlack loosens a problem.Follower's rough fits with sources, whose folds share their errors, but not beyond
// followerTol. From about twice that, the choices on real studies change.
const followerSlack, followerTol = 4, 3e-3

func (e *engine) solve(p problem.Problem, limit stopRule, from *problem.Solution) *problem.Solution {
	p.Tol, p.MaxIter = limit.tol, limit.maxIter
	if limit.rough {
		p.Tol *= math.Sqrt(max(1, float64(len(p.Data)-1)/averagedSources))
		if _, follows := e.Solver.(problem.Follower); follows && len(p.Data) > 1 {
			p.Tol = max(p.Tol, min(followerSlack*p.Tol, followerTol))
		}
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

// sample is the target, or a training set of its rows, with the stopping rule for fits to it.
type sample struct {
	index    int // among the folds, or one of the constants
	target   *problem.Data
	stopRule func(lambda float64) stopRule
}

// The samples that are not one of the tuner's folds.
const (
	allRows   = -1 // the whole target
	otherRows = -2 // other rows, for which nothing is kept
)

// whole returns the sample of the final fit.
func (e *engine) whole() sample {
	return sample{index: allRows, target: e.Target, stopRule: func(float64) stopRule { return stopRule{tol: e.Options.Tol, maxIter: e.Options.MaxIter} }}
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

// distance returns R(θ_a − θ_b), over the features that a's dataset measured.
func (e *engine) distance(a, b problem.Fit) float64 {
	return e.Solver.Norm(e.Data[a.ID].Measured(matrix.Combine(1, a.Coef, -1, b.Coef)))
}

// combine returns a·x + b·y, as a fit of x's dataset.
func combine(a float64, x problem.Fit, b float64, y problem.Fit) problem.Fit {
	return problem.Fit{ID: x.ID, Coef: matrix.Combine(a, x.Coef, b, y.Coef), Intercept: problem.Intercept(nil).Plus(a, x.Intercept).Plus(b, y.Intercept)}
}
