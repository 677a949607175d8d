package lasso

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/internal/problem"
)

// quadratic is one dataset's loss, or its second-order expansion, as a function of
// the coefficients, with the intercept minimized out. It keeps track of a current
// point. An index i is a place in the working set.
type quadratic interface {
	// use sets the working set.
	use(features []int32)

	// curvature is the second derivative in coefficient i, and negGrad minus the first.
	curvature(i int) float64
	negGrad(i int) float64

	// negGrads returns negGrad for the given features, or for all if that is nil, indexed by feature.
	// It may use scratch.
	negGrads(scratch []float64, only []int32) []float64

	// move adds delta to coefficient i.
	move(i int, delta float64)

	// try returns the change in value if delta were added to the coefficients, and accept adds it.
	try(delta []float64) float64
	accept()

	// hessian returns the second derivatives among the given coefficients.
	hessian(places []int) blas64.General

	// cost returns the multiplications in a typical negGrad and move, and in an entry of hessian.
	cost() (move, entry float64)

	// intercept returns the best one for the current coefficients.
	intercept() problem.Intercept

	// The rest is for Newton steps, which a squared loss does not need.

	// proposeMove takes the change in the coefficients since the point of expansion, and returns the
	// largest change in the linear predictor of a row with weight, the intercept's included.
	proposeMove(delta []float64) (maxChange float64)

	// lossChange returns the change in the true loss over a share of that move, and advance expands the loss there.
	lossChange(step float64) float64
	advance(step float64)

	// interceptViolation is the intercept's counterpart of a coefficient's √h·|change|.
	interceptViolation() float64
}

// flat is the share of its curvature at the model without features below which a loss counts
// as flattened out, as it does where classes separate. Optimality then goes by the gradient
// alone, since Newton steps would stay long for ever.
const flat = 0.01

// flatScale turns a change in a coefficient into the violation of optimality that calls for it. It is √h for a
// curvature h that has not flattened out from null, its value at the model without features.
func flatScale(h, null float64) float64 { return h / math.Sqrt(max(h, flat*null)) }

// interceptsViolation is that of several intercepts, given each predictor's sums of residuals and curvatures.
func interceptsViolation(residuals, curvatures []float64, information float64) (largest float64) {
	for c, total := range curvatures {
		if total > 0 {
			largest = max(largest, math.Abs(residuals[c]/total)*flatScale(total, information))
		}
	}
	return largest
}
