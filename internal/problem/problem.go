package problem

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Problem is to minimize, over one θ_k and one intercept for each dataset,
//
//	Σ_k [ loss_k(θ_k, b_k) + n_k λ R(θ_k) ] + Σ_{k≥1} n_k λq_k R(θ_k − θ_0).
//
// With one dataset it is the plain penalized fit. Absent features change n_k in their own penalties: see Surcharge.
type Problem struct {
	// Data has the target first, or the one dataset that is fitted alone.
	Data []Dataset

	Lambda float64

	// LambdaQ has an entry for each dataset; the target's is not used. +Inf pools.
	LambdaQ []float64

	// LLA, if not nil, lowers the penalty on what an earlier fit found to be large.
	LLA *LLA

	// Tol bounds Solution.Optimality, and MaxIter the iterations spent on reaching it.
	Tol     float64
	MaxIter int

	surcharge []float64 // of the problem of which this is the target's part
}

// Alone returns the problem of fitting d by itself.
func Alone(d Dataset, lambda float64) Problem {
	return Problem{Data: []Dataset{d}, Lambda: lambda, LambdaQ: []float64{0}}
}

// Part is one dataset's part of a problem: its loss and n_k λ R(θ_k).
type Part struct {
	Lambda, Tol float64
	MaxIter     int
	LLA         *LLA
	Surcharge   []float64
}

// Part returns that of p.Data[k].
func (p Problem) Part(k int) Part {
	part := Part{Lambda: p.Lambda, Tol: p.Tol, MaxIter: p.MaxIter}
	if k == 0 {
		part.Surcharge = p.Surcharge()
	}
	if p.LLA != nil {
		part.LLA = &LLA{Earlier: p.LLA.Earlier[k : k+1], Coef: p.LLA.Coef}
	}
	return part
}

// Of returns the part as a problem for d alone.
func (part Part) Of(d *Data) Problem {
	p := Alone(d.Dataset(), part.Lambda)
	p.Tol, p.MaxIter, p.LLA, p.surcharge = part.Tol, part.MaxIter, part.LLA, part.Surcharge
	return p
}

// Scales returns what optimality is measured against for each dataset: √(n_k · Σ Spread / Σ n), the
// norm that its null residuals would have at the datasets' pooled variance.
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

// LLA is a step of the local linear approximation (Zou and Li 2008) to the minimax concave penalty, MCP
// (Zhang 2010). It multiplies the penalty on each component of θ_k (an entry, or a singular value) by
// LLAWeight(c, Coef), where c is that component in the earlier fit. Contrast does the same for θ_k − θ_0.
type LLA struct {
	Earlier        []Fit // of a problem with the same datasets
	Coef, Contrast float64
}

// leastPenalty is the share of its penalty that a component always keeps. With none, classes
// that the freed components separate would have no finite fit.
const leastPenalty = 0.05

// LLAWeight returns max(leastPenalty, 1 − |component|/knot): the MCP's derivative over λ, with a floor.
func LLAWeight(component, knot float64) float64 {
	if component == 0 {
		return 1
	}
	return max(leastPenalty, 1-math.Abs(component)/knot)
}

// Fit is one dataset's coefficients and intercept, for its standardized features.
type Fit struct {
	ID        int // the dataset's
	Coef      matrix.Vector
	Intercept Intercept
}

// Toward returns the fit that is a share of the way to another.
func (f Fit) Toward(other Fit, share float64) Fit {
	return Fit{f.ID, matrix.Combine(1-share, f.Coef, share, other.Coef), f.Intercept.Plus(share, other.Intercept.Plus(-1, f.Intercept))}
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

// FitOf returns a dataset's fit, or the target's if it has none.
func (s *Solution) FitOf(id int) Fit {
	return s.Fits[max(0, slices.IndexFunc(s.Fits, func(f Fit) bool { return f.ID == id }))]
}

// Starts returns the point at which to start a problem that is near the solved one. A dataset that was not part
// of it starts from the target's coefficients. A nil solution, or one that overshoots, gives the model without features.
func (s *Solution) Starts(p Problem) []Fit {
	starts, earlier := make([]Fit, len(p.Data)), map[int]Fit{}
	if s != nil {
		for _, fit := range s.Fits {
			earlier[fit.ID] = fit
		}
	}
	for k, d := range p.Data {
		starts[k] = Fit{ID: d.ID, Intercept: d.Null}
		if fit, found := earlier[d.ID]; found {
			starts[k] = fit
			starts[k].Intercept = d.adopted(fit.Intercept)
		} else if s != nil {
			starts[k].Coef = s.Fits[0].Coef
		}
		if rows := d.Local(); s != nil && rows != nil && rows.overshoots(starts[k]) {
			return (*Solution)(nil).Starts(p)
		}
	}
	return starts
}

// adopted returns another fold's intercept, or the null model's if the two do not have the same classes.
func (o *Outline) adopted(b Intercept) Intercept {
	for c := range b {
		if b.Lacks(c) != o.Null.Lacks(c) {
			return o.Null
		}
	}
	return b
}

// Overshoots reports whether a fit's curvatures, with the given sum, are over 1000 times the null model's, as where
// poisson means are far above the counts. From there each Newton step lowers η by only 1, and is badly conditioned.
func (o *Outline) Overshoots(curvature float64) bool {
	return curvature > 1e3*o.Information && !o.Coupled
}

func (d *Data) overshoots(fit Fit) bool {
	if !d.Overshoots(d.CurvatureBound()) {
		return false
	}
	_, curvature := d.Residuals(d.Predict(fit))
	return d.Overshoots(floats.Sum(curvature))
}

// Norm is a penalty R. A new one needs this interface and a Solver, and nothing else.
type Norm interface {
	// Restrict refuses the options that the norm has no use for, and fills in its own defaults.
	Restrict(core.Options) (core.Options, error)

	// Check returns an error if there cannot be that many features, or if some are absent from a source and may not be.
	Check(features int, absent bool) error

	// Factors returns what standardizes each feature, given their pooled variances, which may be 0.
	Factors(variance []float64) []float64

	// WorkingBytes estimates the most that the solves of a fit hold for one dataset, besides its data.
	WorkingBytes(Footprint) float64

	// NewSolver needs only the study's options, pool and scales.
	NewSolver(*Study) Solver

	// Root returns that of the gaussian prior which treats the features as the norm does, on at most the given
	// number of them if it can. Shape returns the root that favours the directions of the sources' coefficients.
	Root(study *Study, most int) (Root, Features)
	Shape(base Root, coefs [][]float64) Root

	// Project returns one predictor's coefficients with as few non-zeros, or as low a rank, as bring them within budget of theta.
	Project(study *Study, theta []float64, metric Metric, budget float64) matrix.Vector

	// Describe adds to a model what the norm can say of its coefficients.
	Describe(*core.Model, *Study) error
}

// Footprint is what decides a solver's memory for one dataset.
type Footprint struct {
	Rows, Columns, Stored, Predictors float64
	Sparse, Squared, Target           bool

	// Folds is the number of the target's, or 0 if nothing is validated.
	Folds float64
}

// Solver solves the convex problems for one norm R. It is safe for concurrent use.
type Solver interface {
	// Solve starts from the solution of a nearby problem, or from zero if that is nil.
	// Running out of iterations is no error: the solution says so.
	Solve(ctx context.Context, p Problem, from *Solution) (*Solution, error)

	// OpenSite is Holder.OpenSite for a problem of one dataset in this process.
	OpenSite(p Problem, start Fit, resume any) Site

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

// Follower is a Solver with which one fold's solve shortens the others', since all have the same sources.
type Follower interface {
	// Follow returns a better start than from, given that another fold went from before to after. Any may be nil.
	Follow(from, before, after *Solution) *Solution
}
