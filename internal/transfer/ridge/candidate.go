package ridge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/transfer/tuning"
	"github.com/kindred/kindred/lapack"
)

// candidate is a normal prior on the target's coefficients, and the posterior under it. One that borrows has the mean μ
// and the covariance spread·(t²I + Σ d_k d_kᵀ/K + Doubt²·μμᵀ). One that does not has the mean 0 and the covariance spread·(s² + t²)I, or more.
type candidate struct {
	*basis
	borrows bool
	spread  float64

	beta              []float64 // the mode, in the basis as it then was
	logWeight, weight float64
}

// logPrior returns the logarithm of the candidate's prior weight, less a constant. The more sources there are, the likelier
// is the target to be one more of their kind, with a spread near 1. If it is like none of them, its signal may be of any size.
func (c *candidate) logPrior() float64 {
	at := math.Log(c.spread)
	if !c.borrows {
		return math.Log(tuning.Unlike/(1+c.sources)) - max(0, at-2)/4
	}
	unusual := 1 / (1 + c.sources*c.sources/(tuning.ManySources*tuning.ManySources))
	return math.Log((1-unusual)*math.Exp(-at*at/2) + unusual*math.Exp(-at*at/(2*tuning.Departure*tuning.Departure)))
}

// pinned is the precision of a coefficient that a candidate holds at its mean.
const pinned = 1e12

// moments returns the prior's means and precisions in the basis. The intercepts' prior is flat.
func (c *candidate) moments() (mean, precisions []float64) {
	mean, precisions = c.padded(nil), slices.Repeat([]float64{1 / c.variance()}, c.columns.Rows)
	for at := range c.firstIntercept() {
		if precisions[at] = pinned; c.borrows {
			precisions[at] = c.sources / c.spread
		}
	}
	if c.borrows {
		mean[meanColumn], precisions[meanColumn] = 1, 1/(tuning.Doubt*tuning.Doubt*c.spread)
	}
	for at, null := range c.target.Null {
		c.intercepts(mean)[at], c.intercepts(precisions)[at] = null, 1e-8/c.dispersion
	}
	return mean, precisions
}

// variance returns the prior's in each free direction.
func (c *candidate) variance() float64 {
	if c.borrows {
		return c.spread * c.t2 * (1 + 1/c.sources) // μ itself is uncertain
	}
	return c.spread * max(c.s2+c.t2, c.unit) // weak sources do not make the target weak
}

// fit returns the posterior mode given some of the target's rows, by Newton's method, and the logarithm of the evidence,
// less a constant, by Laplace's approximation. Where the family has a dispersion φ, the prior's variances are
// taken in proportion to it, and φ is the likeliest that the family allows.
func (c *candidate) fit(d *problem.Data, start []float64) (beta []float64, evidence float64) {
	const steps, settled = 100, 0.3 // the last step leaves about the square of that
	weight, rows := 1/(c.target.MeanWeight()*c.target.DesignEffect*c.dispersion), cv.Weighted(d.Weight)
	mean, precisions := c.moments()
	beta = slices.Clone(mean)
	for j, value := range start {
		if precisions[j] != pinned {
			beta[j] = value
		}
	}
	for at, null := range d.Null {
		if d.Null.Lacks(at) {
			c.intercepts(beta)[at], c.intercepts(mean)[at] = null, null
		}
	}
	eta := make([]float64, d.Len())
	objective := func(beta []float64) (value, penalty float64) {
		blas.Gemv(true, c.columns, beta, eta)
		floats.Add(eta, d.Offset)
		_, penalty = blas.Moments(precisions, floats.SubTo(c.padded(nil), beta, mean))
		return weight*d.Loss(eta) + penalty/2, penalty
	}

	value, _ := objective(beta)
	var hessian blas64.General
	var misfit, curvature float64
	for left := steps; ; left-- {
		residual, h := d.Derivatives(eta)
		hessian, curvature = c.gram(d, h), floats.Sum(h.Totals)
		floats.Scale(weight, hessian.Data)
		gradient := c.padded(nil)
		blas.Gemv(false, c.columns, residual, gradient)
		for j, precision := range precisions {
			gradient[j] = weight*gradient[j] - precision*(beta[j]-mean[j])
			matrix.Row(hessian, j)[j] = matrix.Row(hessian, j)[j]*(1+1e-12) + precision
		}
		if !lapack.Cholesky(hessian) {
			return mean, math.Inf(-1)
		}
		step := slices.Clone(gradient)
		lapack.CholeskySolve(hessian, step)
		from, before, decrement := beta, value, blas.Dot(step, gradient)
		for length := 1.0; ; length /= 2 {
			beta = floats.AddScaledTo(c.padded(nil), from, length, step)
			if value, misfit = objective(beta); value <= before || !(length*decrement > 1e-10) {
				break
			}
		}
		if !d.IsSquared() && decrement > settled && left > 0 {
			continue
		}
		for at, deviance := range d.Deviances(eta, rows) {
			misfit += weight * d.Weight[rows[at]] * deviance
		}
		least := settled / (weight * weight * c.variance()) // a gradient at which a step outside the basis would gain that at most
		if d.HasDispersion() {
			least *= misfit / d.IndependentRows()
		}
		if left <= 0 || c.missing == nil {
			break
		}
		if residual, h = d.Derivatives(eta); !c.widen(residual, h, least) {
			break
		}
		beta, mean = c.padded(beta), c.padded(mean)
		_, precisions = c.moments()
	}

	if d.HasDispersion() {
		rows, squares := max(d.IndependentRows()-1, 1), max(misfit, 1e-20)*c.dispersion
		dispersion := max(squares/rows, d.LeastDispersion())
		misfit = rows*math.Log(dispersion) + squares/dispersion
	}
	var logDet float64
	for _, n := range c.missing {
		logDet += n.count * math.Log1p(n.value*weight*c.variance()*curvature/(d.Information*float64(d.Predictors())))
	}
	logDet = max(logDet, 0) + matrix.LogDet(matrix.Part(hessian, 0, 0, c.leading, c.leading))
	for _, precision := range precisions[:c.leading] {
		logDet -= math.Log(precision)
	}
	return beta, -(misfit + logDet) / 2
}
