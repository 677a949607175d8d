package lasso

import (
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/internal/sys/matrix"
)

// quadratic is one dataset's loss, or its second-order expansion, as a function of
// the coefficients, with the intercept minimized out. It keeps track of a current
// point. An index i is a place in the working set.
type quadratic interface {
	// use sets the working set.
	use(features []int32)

	// curvature is the second derivative in coefficient i, and pull minus the first.
	curvature(i int) float64
	pull(i int) float64

	// gauge turns a change in coefficient i into the violation of optimality that calls for
	// it, given the curvature h with any ridge. It is √h where the loss has not flattened out.
	gauge(i int, h float64) float64

	// pulls returns pull for the given features, or for all if that is nil, indexed by feature.
	// It may use scratch.
	pulls(scratch []float64, only []int32) []float64

	// move adds delta to coefficient i.
	move(i int, delta float64)

	// try returns the change in value if delta were added to the coefficients, and accept adds it.
	try(delta []float64) float64
	accept()

	// hessian returns the second derivatives among the given coefficients.
	hessian(places []int) blas64.General

	// cost returns the multiplications in a typical pull and move, and in an entry of hessian.
	cost() (move, entry float64)

	// intercept returns the best intercept, given the current coefficients.
	intercept(coef matrix.Vector) float64
}
