package ridge

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

// Target is the target's candidate models: each prior under each degree of trust.
type Target struct {
	study      *problem.Study
	candidates []*candidate
}

// candidate is a gaussian prior on the coefficients β of a basis: the intercept's is flat, μ's has mean share,
// and all others have mean zero.
type candidate struct {
	*basis
	share               float64
	ofMean, alike, free float64 // the variances along μ, each d_k, and each other direction
	logPrior            float64

	whole posterior // given all rows
}

// posterior is a candidate's fit to some of the rows.
type posterior struct {
	beta     []float64
	evidence float64 // the logarithm of the marginal likelihood, less a constant
}

// newTarget fits the candidates to the whole target, and keeps those that matter.
func newTarget(ctx context.Context, study *problem.Study, priors []prior) *Target {
	const negligible = 1e-2 // of the largest weight
	byPrior := make([][]*candidate, len(priors))
	study.Pool.Run(len(priors), func(at int) {
		var start []float64
		for _, c := range newBasis(ctx, study, priors[at]).candidates() {
			if ctx.Err() == nil {
				c.whole = c.fit(study.Target, start)
				start, byPrior[at] = c.whole.beta, append(byPrior[at], c)
			}
		}
	})
	t := &Target{study, slices.Concat(byPrior...)}
	best := math.Inf(-1)
	for _, c := range t.candidates {
		best = max(best, c.logWeight(c.whole))
	}
	t.candidates = slices.DeleteFunc(t.candidates, func(c *candidate) bool { return !(c.logWeight(c.whole) > best+math.Log(negligible)) })
	return t
}

// candidates returns the degrees of trust: in μ wholly, half or not at all; with a departure from it that is smaller or
// larger than the sources', and most likely as large; and with or without a liking for the directions of theirs.
func (b *basis) candidates() (all []*candidate) {
	const ratio = 8.0 // of neighbouring variances; averaging fills in between them
	highest := 5.0    // without sources nothing says how far the signal may exceed the noise
	if b.sources > 0 {
		highest = 1
		spread := b.t2 * (1 + 1/b.sources) // μ itself is uncertain
		for _, trust := range []struct{ share, doubt float64 }{{1, 0.1}, {0.5, 0.5}} {
			for _, alike := range []float64{0, 1 / b.sources} {
				for power := -2.0; power <= 2; power++ {
					all = append(all, &candidate{
						basis: b, share: trust.share, ofMean: trust.doubt * trust.doubt, alike: alike,
						free: math.Pow(ratio, power) * spread, logPrior: -0.75 * math.Abs(power),
					})
				}
			}
		}
	}
	for power := -3.0; power <= highest; power++ {
		all = append(all, &candidate{basis: b, free: math.Pow(ratio, power) * (b.s2 + b.t2)})
	}
	return all
}

// logWeight takes the square root of the evidence, since no candidate is the true model (Grünwald and van Ommen 2017).
func (c *candidate) logWeight(p posterior) float64 { return c.logPrior + p.evidence/2 }

// Fit returns the average of the candidates' fits to the target, or to a fold of it.
func (t *Target) Fit(d *problem.Data) problem.Fit {
	posteriors, logWeights := make([]posterior, len(t.candidates)), make([]float64, len(t.candidates))
	for at, c := range t.candidates {
		posteriors[at] = c.whole
		if d != t.study.Target {
			posteriors[at] = c.fit(d, c.whole.beta)
		}
		logWeights[at] = c.logWeight(posteriors[at])
	}
	if len(logWeights) == 0 || !matrix.Finite(floats.Max(logWeights)) {
		return problem.Fit{Intercept: d.Null}
	}
	total := floats.LogSumExp(logWeights)
	var fit problem.Fit
	var beta []float64
	for at, c := range t.candidates {
		if beta == nil {
			beta = make([]float64, c.columns.Rows)
		}
		blas.Axpy(math.Exp(logWeights[at]-total), posteriors[at].beta, beta)
		if at+1 == len(t.candidates) || t.candidates[at+1].basis != c.basis {
			coef, intercept := c.coefficients(beta)
			fit.Coef, fit.Intercept, beta = matrix.Combine(1, fit.Coef, 1, coef), fit.Intercept.Plus(1, intercept), nil
		}
	}
	return fit
}

// pinned is the precision of a coefficient that a candidate holds at its mean.
const pinned = 1e12

// precisions returns the inverse of each coefficient's prior variance.
func (c *candidate) precisions() []float64 {
	precisions := slices.Repeat([]float64{1 / c.free}, c.columns.Rows)
	precisions[meanColumn] = min(1/c.ofMean, pinned)
	for at := range c.target.Predictors() {
		c.intercepts(precisions)[at] = 1e-8 / c.dispersion
	}
	for k := range c.departures {
		precisions[firstDeparture+k] = min(1/c.alike, pinned)
	}
	return precisions
}

// fit finds the posterior mode by Newton's method, and the evidence by Laplace's approximation. Where the family
// has a dispersion φ, the prior's variances are taken in proportion to it, and φ is integrated out under p(φ) ∝ 1/φ.
func (c *candidate) fit(d *problem.Data, start []float64) posterior {
	const steps, settled = 50, 0.3 // the last step leaves about the square of that
	m, weight := c.columns.Rows, 1/(c.target.MeanWeight()*c.target.DesignEffect*c.dispersion)
	precisions, mean := c.precisions(), make([]float64, m)
	mean[meanColumn] = c.share
	copy(c.intercepts(mean), c.target.Null)
	eta := make([]float64, d.Len())
	objective := func(beta []float64) (value, penalty float64) {
		blas.Gemv(true, c.columns, beta, eta)
		floats.Add(eta, d.Offset)
		_, penalty = blas.Moments(precisions, floats.SubTo(make([]float64, m), beta, mean))
		return weight*d.Loss(eta) + penalty/2, penalty
	}
	beta := slices.Clone(mean)
	if start != nil && !d.IsSquared() {
		for j, precision := range precisions {
			if precision != pinned {
				beta[j] = start[j]
			}
		}
	}
	for at, null := range d.Null {
		if d.Null.Lacks(at) {
			c.intercepts(beta)[at], c.intercepts(mean)[at] = null, null
		}
	}
	value, penalty := objective(beta)
	var hessian blas64.General
	for range steps {
		residual, h := d.Derivatives(eta)
		hessian = c.gram(d, h)
		floats.Scale(weight, hessian.Data)
		gradient := make([]float64, m)
		blas.Gemv(false, c.columns, residual, gradient)
		for j, precision := range precisions {
			gradient[j] = weight*gradient[j] - precision*(beta[j]-mean[j])
			hessian.Data[j*m+j] = hessian.Data[j*m+j]*(1+1e-12) + precision
		}
		if !lapack.Cholesky(hessian) {
			return posterior{mean, math.Inf(-1)}
		}
		step := slices.Clone(gradient)
		lapack.CholeskySolve(hessian, step)
		from, before, decrement := beta, value, blas.Dot(step, gradient)
		for length := 1.0; ; length /= 2 {
			beta = floats.AddScaledTo(make([]float64, m), from, length, step)
			value, penalty = objective(beta)
			if value <= before || !(length*decrement > 1e-10) {
				break
			}
		}
		if d.IsSquared() || decrement < settled {
			break
		}
	}
	rows := cv.Weighted(d.Weight)
	misfit := penalty
	for at, deviance := range d.Deviances(eta, rows) {
		misfit += weight * d.Weight[rows[at]] * deviance
	}
	if d.HasDispersion() {
		misfit = (d.IndependentRows() - 1) * math.Log(max(misfit, 1e-20)*c.dispersion)
	}
	logDet := matrix.LogDet(hessian)
	for _, precision := range precisions {
		logDet -= math.Log(precision)
	}
	return posterior{beta, -(misfit + logDet) / 2}
}
