// Package datafit has the losses that solvers minimize and tuners score, each behind one interface on whole
// vectors (as in Bertrand et al. 2022). That of an exponential family follows from its formulas.
package datafit

import (
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
)

// Datafit is one dataset's weighted loss, as a function of its linear predictors η. It holds the responses and
// row weights, and never changes.
//
// Nothing here takes the loss to be a sum over rows: one that is not is also Coupled. Where a row has several
// predictors, η has all rows' first and then all rows' second, and the design is I ⊗ X.
type Datafit interface {
	// Len returns the length of η.
	Len() int

	// Loss returns the negative log-likelihood, less terms that do not depend on η.
	Loss(eta []float64) float64

	// Expand sets residual to −∂Loss/∂η, and curvature to the diagonal of ∂²Loss/∂η², or to a bound on it that
	// is at most twice as large.
	Expand(residual, curvature, eta []float64)

	// CurvatureBound returns the most that the curvatures can sum to, which may be +Inf.
	CurvatureBound() float64

	// BestIntercept returns the b that minimizes Loss(η + b), or zeros for a model without intercepts.
	// If there is no minimum, it returns a b far out on that side.
	BestIntercept(eta []float64) Intercept

	// Deviances scores rows that a fit has not seen, given its η for all rows. They are not weighted.
	Deviances(eta []float64, rows []int) []float64

	// Reweighted returns the loss of the same rows under other weights.
	Reweighted(weight []float64) Datafit

	// LeastDispersion is the least ratio of the residuals' variance to the curvature: 1 where the
	// family sets the variance, less for a mean of several trials, and 0 where the response has a unit of its own.
	LeastDispersion() float64

	// HasDispersion reports whether the data can show that ratio. For two classes they cannot.
	HasDispersion() bool

	// Strata has a value for each row, such that each fold should get a fair share of the high and the low ones.
	Strata() []float64

	// Events counts the rows on which a finite intercept depends.
	Events() Events
}

// Events are the rows of a kind that every fit needs one of.
type Events struct {
	Count int    // the largest int if there is no such need
	Kind  string // follows "rows"
	None  string // says of a dataset that it has none
}

// Rows are a dataset's responses and weights, and whether its model has an intercept.
type Rows struct {
	Y, Weight []float64
	Intercept bool

	Events []float64 // for cox
	Ties   core.Ties

	Classes int // for multinomial, whose Y counts them from 0

	Parameter float64 // of a family that has one; 0 stands for its default
}

// special has the losses that are no sums over rows, or that are worth computing in a way of their own.
var special = map[glm.Family]func(exponential) Datafit{
	glm.Gaussian:    func(e exponential) Datafit { return squared{e} },
	glm.Binomial:    newBinomial,
	glm.Poisson:     func(e exponential) Datafit { return poisson{e} },
	glm.Cox:         func(e exponential) Datafit { return coxOf(e.Rows) },
	glm.Multinomial: func(e exponential) Datafit { return newMultinomial(e.Rows) },
}

// New returns a family's loss on the rows.
func New(family glm.Family, rows Rows) Datafit {
	e := exponential{family, families.Of(family).At(rows.Parameter), rows}
	if build := special[family]; build != nil {
		return build(e)
	}
	return e
}

// IsSquared reports whether the loss is ½ Σ w_i (y_i − η_i)². This is the solvers' one fast path: the Hessian
// is then constant, and one Newton step is exact.
func IsSquared(f Datafit) bool {
	_, ok := f.(squared)
	return ok
}
