package problem

import (
	"context"
	"math"

	"github.com/kindred/kindred/internal/problem/matrix"
)

// Problem is to minimize, over one θ_k and one intercept for each dataset,
//
//	Σ_k [ loss_k(θ_k, b_k) + n_k λ R(θ_k) ] + Σ_{k≥1} n_k λq_k R(θ_k − θ_0).
//
// With one dataset it is the plain penalized fit.
type Problem struct {
	// Data has the hub first: the dataset that the others are drawn to.
	Data []*Data

	Lambda float64

	// LambdaQ has an entry for each dataset; the hub's is not used. +Inf pools.
	LambdaQ []float64

	// Relief, if not nil, lowers the penalty on what an earlier fit found to be large.
	Relief *Relief

	// Tol bounds Solution.Optimality, and MaxIter the iterations spent on reaching it.
	Tol     float64
	MaxIter int
}

// Alone returns the problem of fitting d by itself.
func Alone(d *Data, lambda float64) Problem {
	return Problem{Data: []*Data{d}, Lambda: lambda, LambdaQ: []float64{0}}
}

// Scales returns what optimality is measured against for each dataset: the root of the sum
// of squares that its rows would have at the datasets' common spread.
func (p Problem) Scales() []float64 {
	var spread, size float64
	for _, d := range p.Data {
		spread, size = spread+d.Spread, size+d.Size
	}
	if spread == 0 { // every response is constant, and any unit will do
		spread = size
	}
	scales := make([]float64, len(p.Data))
	for k, d := range p.Data {
		scales[k] = math.Sqrt(spread / size * d.Size)
	}
	return scales
}

// Relief multiplies the penalty on each component of θ_k (an entry, or a singular
// value) by Relieve(c, Coef), where c is that component in the earlier fit.
// Contrast does the same for θ_k − θ_0.
type Relief struct {
	Earlier        *Solution // of a problem with the same datasets
	Coef, Contrast float64
}

// leastPenalty is the share of its penalty that a component always keeps. With none, classes
// that the freed components separate would have no finite fit.
const leastPenalty = 0.05

// Relieve returns max(leastPenalty, 1 − |component|/at).
func Relieve(component, at float64) float64 {
	if component == 0 {
		return 1
	}
	return max(leastPenalty, 1-math.Abs(component)/at)
}

// Fit is one dataset's coefficients and intercept, for its standardized features.
type Fit struct {
	ID        int // the dataset's
	Coef      matrix.Vector
	Intercept float64
}

// Solution is a solver's answer. It is never changed once returned.
type Solution struct {
	Fits []Fit // in the order of Problem.Data

	// Optimality is the largest violation of the optimality conditions, relative to Problem.Scales.
	Optimality float64
	Converged  bool

	// Resume is whatever else helps the solver that made it to start from here.
	Resume any
}

// Start returns the point at which to start d in a problem that is near the
// solved one. A dataset that was not part of it starts from the hub's coefficients.
// A nil solution gives the model without features.
func (s *Solution) Start(d *Data) Fit {
	if s == nil {
		return Fit{ID: d.ID, Intercept: d.Null}
	}
	for _, fit := range s.Fits {
		if fit.ID == d.ID {
			return fit
		}
	}
	return Fit{ID: d.ID, Coef: s.Fits[0].Coef, Intercept: d.Null}
}

// Solver solves the convex problems for one norm R. It is safe for concurrent use.
type Solver interface {
	// Solve starts from the solution of a nearby problem, or from zero if that is nil.
	// Running out of iterations is no error: the solution says so.
	Solve(ctx context.Context, p Problem, from *Solution) (*Solution, error)

	// Prepare builds ahead what the solves of a dataset in this process will share. Calling it is optional.
	Prepare(d *Data)

	// Norm returns R(θ).
	Norm(theta matrix.Vector) float64

	// Penalty returns what n_k λ multiplies: R(θ), unless a ridge term is mixed in.
	Penalty(theta matrix.Vector) float64

	// DualNorm returns the least λ at which zero minimizes λ·Penalty(θ) − ⟨g, θ⟩.
	// It passes over whatever is not penalized.
	DualNorm(g []float64) float64
}
