package core

import "github.com/kindred/kindred/glm"

// Options controls a fit. The zero value fits a gaussian model and tunes itself.
// All options but Progress survive a round trip through encoding/json.
type Options struct {
	Family glm.Family

	// Ties says how glm.Cox treats events at one time. The empty value means TiesEfron.
	Ties Ties

	// Classes names the classes of glm.Multinomial, and each response is then a place in it, from 0.
	// Nil means that each distinct response, in any dataset, is a class.
	Classes []string

	// Method is the estimator. The empty value means MethodTN.
	Method Method

	// Use, if not nil, names the sources that may take part. The others are checked, and left out.
	Use []string

	// Lambda, LambdaQ and Tau are λ, λq and τ in the objective. Each is tuned
	// unless it is Fixed. τ = 0 gives the target's own fit, τ = +Inf keeps every
	// source, and λq = +Inf pools the selected sources with the target.
	Lambda, LambdaQ, Tau Param

	// Refine says what is done to θ_0 to give the final estimate.
	Refine Refinement

	// Dense keeps the blend as it is, with a coefficient for every feature or of full rank. It predicts
	// slightly better than the sparse, or low-rank, estimate that is otherwise made of it.
	Dense bool

	// Intervals, if not 0, is the level of confidence intervals for the target's
	// coefficients, such as 0.95. It is for the ℓ1 norm, and at most 10,000 features.
	Intervals float64

	// Contributions asks how much each selected source helps, which takes about half a fit for each. It is for MethodTN.
	Contributions bool

	// ValidateAllRows makes the methods that pool choose λ by the held-out loss of
	// all pooled rows, instead of the target's rows alone.
	ValidateAllRows bool

	// Solver is the algorithm for the convex problems. All reach the same optimum.
	Solver Solver

	// NoIntercept drops each dataset's unpenalized intercept.
	NoIntercept bool

	// NoStandardize penalizes coefficients in the data's own units. By default each
	// feature is divided by its pooled within-dataset standard deviation.
	NoStandardize bool

	// NoCheck reports what the checks of the data find, but changes nothing: no row, feature or source is left out
	// or converted for a suspected fault, and no such fault is an error. Data that cannot be fitted is still refused.
	NoCheck bool

	// PenaltyFactors weights the ℓ1 norm, R(θ) = Σ_j f_j |θ_j|, wherever R stands in
	// the objective. A factor of 0 leaves its feature unpenalized. Factors are used
	// as given, not rescaled. Nil means 1 throughout. It and Ridge are for the ℓ1 norm only.
	PenaltyFactors []float64

	// Ridge, in [0, 1), is the elastic-net mix, 1 − alpha in glmnet's terms. It turns
	// λ R(θ_k) into λ Σ_j f_j ((1 − Ridge) |θ_kj| + Ridge θ_kj²/2s). As in glmnet, s is
	// the response's standard deviation for the gaussian family, and otherwise 1.
	Ridge float64

	// Features gives the columns distinct names. Nil means x1, x2 and so on.
	Features []string

	// Tol bounds Model.Optimality. Zero means 1e-10 for the ℓ1 norm, and 1e-8 for the nuclear norm.
	Tol float64

	// MaxIter bounds the iterations spent on one convex problem. Zero means 100,000.
	MaxIter int

	// Folds is the number of folds of the target used in tuning. Zero means 5.
	// A target too small for them gets fewer.
	Folds int

	// Seed fixes the folds. The same data and seed give the same model at any
	// number of threads.
	Seed uint64

	// Threads bounds the goroutines that compute at once. Zero means GOMAXPROCS.
	Threads int

	// Progress, if not nil, is called as the fit advances, never concurrently. If it
	// panics, or a dataset's matrix does, the panic reaches the fit's caller.
	Progress func(Progress) `json:"-"`
}

// Ties names a partial likelihood for tied event times.
type Ties string

// The approximations of Efron (1977), which is the closer one, and of Breslow (1974).
const (
	TiesEfron   Ties = "efron"
	TiesBreslow Ties = "breslow"
)

// Solver names an algorithm. The empty value means SolverAuto.
type Solver string

// The solvers.
const (
	// SolverAuto is block coordinate descent for the ℓ1 norm, and ADMM for the nuclear norm.
	SolverAuto Solver = "auto"

	// SolverADMM is consensus ADMM for the ℓ1 norm too. It reaches the same optimum, more slowly.
	SolverADMM Solver = "admm"
)

// Refinement is a step that follows selection. The empty value means RefineAuto, except
// that it means RefineNone for a rival method, or when λ, λq and τ are all fixed.
type Refinement string

// The refinements.
const (
	// RefineAuto ends in RefineBlend, unless the truth is plainly sparse or a penalty is fixed, and takes
	// the other refinements only on held-out evidence. With MethodTN, it and the
	// refinements also move the intercept toward the sources', as far as their spread allows.
	RefineAuto Refinement = "auto"

	// RefineNone reports θ_0 and its intercept as they are.
	RefineNone Refinement = "none"

	// RefineFineTune adds a penalized correction that is fitted to the target alone.
	RefineFineTune Refinement = "fine-tune"

	// RefineReweight fits again with less penalty on large coefficients and contrasts.
	// It is for MethodTN and MethodTarget.
	RefineReweight Refinement = "reweight"

	// RefineBlend averages the estimate with the posterior mean of a hierarchical model of all datasets, and
	// projects the average to a sparse, or low-rank, estimate. It is for MethodTN and MethodTarget.
	RefineBlend Refinement = "blend"
)

// Progress says how far a fit has come.
type Progress struct {
	Stage    string  // for people to read; the wording may change
	Fraction float64 // a rough share of the work done, which rises from 0 to 1
}
