package lasso

import (
	"context"
	"math"
	"slices"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/anderson"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// forcing is the factor by which a stage cuts the violation when it works on a
// stand-in for the problem: an incomplete working set, or a Newton expansion.
const forcing = 0.1

// leastAim is the smallest share of the tolerance that the sweeps aim for, which keeps them clear of round-off.
const leastAim = 0.01

// work is the state of one solve. Arrays over the working set hold one block after
// another: dataset k's part of the i-th working feature is at i·m + k.
type work struct {
	*solver
	problem.Problem
	extras
	Data      []*problem.Data // the rows of Problem.Data
	m         int
	losses    []quadratic
	readsRows bool       // some loss does not know its whole gradient
	curved    []*rowLoss // the same losses, if they are only expansions

	features []int32 // the working set, in rising order
	watched  []int32 // the features that were close to entering at the last check of all
	stale    bool    // the terms' curvatures have yet to be read
	*storage

	sweeps      int
	retries     int       // how many face steps may follow one that an edge stopped
	credit      float64   // multiplications spent on sweeps since the last face step
	driftCredit float64   // the same on stalled sweeps, less those spent on ending drifts
	scale       []float64 // Problem.Scales
	pull, block []float64 // scratch, of length m
}

// extras are what ADMM and paths add to a problem of one dataset.
type extras struct {
	// If centre is not nil, the objective gains ρ/2 ‖θ − centre‖².
	rho    float64
	centre []float64

	mark   *landmark  // if not nil, is set at the solution, where that takes reading rows
	bounds []landmark // if not nil, two from nearby solutions
}

// storage is the arrays over the working set, which pass from one solve to another.
type storage struct {
	theta []float64
	terms []term

	accelerator *anderson.Accelerator
	saved, next []float64   // scratch, like theta
	delta       []float64   // scratch, like features
	own         [][]ownCoef // scratch, for each dataset
}

// zeroed returns n zeros, in x's array if it has room.
func zeroed[T any](x []T, n int) []T {
	x = slices.Grow(x[:0], n)[:n]
	clear(x)
	return x
}

// resume is what a solution passes on to the next solve.
type resume struct {
	watched []int32
	pulls   map[*problem.Data]knownPulls
}

// resumeOf returns what a solution passes on, which is nothing if it is another solver's.
func resumeOf(s *problem.Solution) (r resume) {
	if s != nil {
		r, _ = s.Resume.(resume)
	}
	return r
}

func (s *solver) Solve(ctx context.Context, p problem.Problem, from *problem.Solution) (*problem.Solution, error) {
	return s.solve(ctx, p, from, extras{})
}

// solve alternates between solving on the working set and checking all other features.
func (s *solver) solve(ctx context.Context, p problem.Problem, from *problem.Solution, x extras) (*problem.Solution, error) {
	w := s.start(p, from, x)
	defer s.spare.Put(w.storage)
	w.anticipate()
	// Until the working set seems complete, it is solved only some way.
	aim, reduction := p.Tol, forcing*forcing
	for {
		goal, err := w.minimize(ctx, aim, reduction)
		if err != nil {
			return nil, err
		}
		exhausted := w.sweeps >= p.MaxIter
		if goal = max(goal, p.Tol); exhausted {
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
			aim = max(aim*p.Tol/violation/2, leastAim*p.Tol)
		}
	}
}

// minimize works on the working set until its violation should be within aim, or within reduction
// times what it was. It returns the larger of those.
func (w *work) minimize(ctx context.Context, aim, reduction float64) (goal float64, err error) {
	if w.curved != nil {
		return w.newton(ctx, aim, reduction)
	}
	first, _, err := w.descend(ctx, aim, reduction)
	return max(aim, reduction*first), err
}

func (s *solver) start(p problem.Problem, from *problem.Solution, x extras) *work {
	m := len(p.Data)
	w := &work{solver: s, Problem: p, Data: p.Local(), extras: x, m: m, pull: make([]float64, m), block: make([]float64, m), scale: p.Scales(), storage: s.spare.Get().(*storage)}
	w.own = append(w.own, make([][]ownCoef, max(0, m-len(w.own)))...)
	starts := from.Starts(p)
	wanted := [][]int32{s.free}
	for k := range p.Data {
		if math.IsInf(p.LambdaQ[k], 1) && k > 0 {
			starts[k].Coef = starts[0].Coef
		}
		if wanted = append(wanted, starts[k].Coef.Index); p.LLA != nil {
			wanted = append(wanted, p.LLA.Earlier[k].Coef.Index)
		}
	}
	earlier := resumeOf(from)
	w.losses, w.watched = make([]quadratic, m), earlier.watched
	s.pool.Run(m, func(k int) {
		if d := w.Data[k]; usesGram(d) {
			w.losses[k] = newGramLoss(d, starts[k], earlier.pulls[d])
		} else {
			w.losses[k] = newRowLoss(d, starts[k], s.squares)
		}
	})
	for _, loss := range w.losses {
		rows, ok := loss.(*rowLoss)
		if w.readsRows = w.readsRows || ok; ok && !rows.data.IsSquared() {
			w.curved = append(w.curved, rows)
		}
	}
	w.use(union(wanted...), starts)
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
		fits[k] = problem.Fit{ID: w.Data[k].ID, Coef: coef, Intercept: w.losses[k].intercept(coef)}
	}
	return fits
}

func (w *work) solution(violation float64, converged bool) *problem.Solution {
	fits, r := w.fits(), resume{w.watched, map[*problem.Data]knownPulls{}}
	for k, loss := range w.losses {
		if gram, ok := loss.(*gramLoss); ok {
			r.pulls[w.Data[k]] = knownPulls{fits[k].Coef, gram.all}
		}
	}
	return &problem.Solution{Fits: fits, Optimality: violation, Converged: converged, Resume: r}
}
