package sparse

import (
	"context"
	"math"
	"slices"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/anderson"
	"github.com/kindred/kindred/internal/matrix"
	"github.com/kindred/kindred/internal/problem"
)

// forcing is the factor by which a stage cuts the violation when it works on a
// stand-in for the problem: an incomplete working set, or a Newton expansion.
const forcing = 0.1

// work is the state of one solve. Arrays over the working set hold one block after
// another: dataset k's part of the i-th working feature is at i·m + k.
type work struct {
	*solver
	problem.Problem
	tether
	m      int
	losses []quadratic
	curved []*rowLoss // the same losses, if they are only expansions

	features []int32 // the working set, in rising order
	near     []int32 // the features that were close to entering at the last check
	*storage

	sweeps  int
	retries int       // how many face steps may follow one that an edge stopped
	credit  float64   // multiplications spent on sweeps since the last face step
	block   []float64 // scratch, of length m
}

// storage is the arrays over the working set, which pass from one solve to another.
type storage struct {
	theta []float64
	terms []term

	accelerator *anderson.Accelerator
	saved, next []float64 // scratch, like theta
	delta       []float64 // scratch, like features
}

// zeroed returns n zeros, in x's array if it has room.
func zeroed[T any](x []T, n int) []T {
	x = slices.Grow(x[:0], n)[:n]
	clear(x)
	return x
}

// resume is what a solution passes on to the next solve.
type resume struct{ near []int32 }

func (s *solver) Solve(ctx context.Context, p problem.Problem, from *problem.Solution) (*problem.Solution, error) {
	return s.solve(ctx, p, from, tether{})
}

// solve alternates between solving on the working set and checking all other features.
func (s *solver) solve(ctx context.Context, p problem.Problem, from *problem.Solution, t tether) (*problem.Solution, error) {
	w := s.start(p, from, t)
	defer s.spare.Put(w.storage)
	violation := w.violation()
	goal := max(p.Tol, forcing*violation)
	if from == nil || w.checksAreFree() {
		goal = math.Inf(1)
	}
	for {
		if violation <= goal || w.sweeps >= p.MaxIter {
			added, complete := w.recruit()
			if added {
				violation = w.violation()
			}
			if converged := complete && violation <= p.Tol; converged || w.sweeps >= p.MaxIter {
				return w.solution(violation, converged), nil
			}
			if goal = p.Tol; added {
				goal = max(goal, forcing*forcing*violation)
			}
		}
		if err := w.minimize(ctx, goal, violation); err != nil {
			return nil, err
		}
		violation = w.violation()
	}
}

// minimize works on the working set, from the given violation toward goal.
func (w *work) minimize(ctx context.Context, goal, violation float64) error {
	if w.curved == nil {
		return w.descend(ctx, goal)
	}
	return w.newtonStep(ctx, max(goal/2, forcing*violation))
}

func (s *solver) start(p problem.Problem, from *problem.Solution, t tether) *work {
	m := len(p.Data)
	w := &work{solver: s, Problem: p, tether: t, m: m, block: make([]float64, m), storage: s.spare.Get().(*storage)}
	starts := make([]problem.Fit, m)
	wanted := [][]int32{s.free}
	for k, d := range p.Data {
		starts[k] = from.Start(d)
		if math.IsInf(p.LambdaQ[k], 1) && k > 0 {
			starts[k].Coef = starts[0].Coef
		}
		wanted = append(wanted, starts[k].Coef.Index)
		if p.Relief != nil {
			wanted = append(wanted, p.Relief.Earlier.Fits[k].Coef.Index)
		}
		if usesGram(d) {
			w.losses = append(w.losses, newGramLoss(d, starts[k]))
			continue
		}
		loss := newRowLoss(d, starts[k], s.squares)
		if w.losses = append(w.losses, loss); d.Family != glm.Gaussian {
			w.curved = append(w.curved, loss)
		}
	}
	if from != nil {
		if r, ok := from.Resume.(resume); ok {
			wanted = append(wanted, r.near)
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
	return &problem.Solution{Fits: w.fits(), Optimality: violation, Converged: converged, Resume: resume{w.near}}
}

// violation returns the largest change that solving one working block, or one intercept,
// would make to a dataset's linear predictor, relative to Problem.Scale. This is the
// KKT residual in proximal form: it is 0 exactly where the optimality conditions hold.
func (w *work) violation() float64 {
	var largest float64
	for i := range w.features {
		largest = max(largest, w.propose(i))
	}
	for k, loss := range w.curved {
		largest = max(largest, loss.interceptViolation()/w.Scale(k))
	}
	return largest
}
