// Package ridge is the hierarchical model of all datasets' coefficients.
//
// They are θ_k = R(μ + d_k), with μ ~ N(0, s²I) and d_k ~ N(0, t_k²I), where the root R says which directions are likely.
// The variances and each source's dispersion maximize the sources' marginal likelihood, so they need no folds. The target
// has too few rows for that, so its posterior is an average over candidates for its own prior.
package ridge

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/transfer/tuning"
)

// Posterior is that of the target's coefficients: a mixture of normals, one for each candidate that matters.
type Posterior struct {
	// Weights has, for each of Study.Data, its share in μ times the weight of the candidates that learn from the sources.
	Weights []float64
	// Features counts those that have a coefficient.
	Features int

	study      *problem.Study
	candidates [][]*candidate // of each prior
}

// negligible is the logarithm of a weight that does not matter, relative to the largest.
const negligible = -5

// Learn returns the posterior given the target and each of the sets of sources in turn, which are places in Study.Data.
func Learn(ctx context.Context, study *problem.Study, sets ...[]int) *Posterior {
	bySet := make([][]prior, len(sets))
	study.Pool.Run(len(sets), func(at int) { bySet[at] = learnPriors(ctx, study, sets[at]) })
	priors := slices.Concat(bySet...)
	p := &Posterior{Weights: make([]float64, len(study.Data)), Features: len(priors[0].mean), study: study, candidates: make([][]*candidate, len(priors))}
	study.Pool.Run(len(priors), func(at int) {
		b := newBasis(ctx, study, priors[at])
		if p.candidates[at] = b.scan(false); b.sources > 0 {
			p.candidates[at] = append(p.candidates[at], b.scan(true)...)
		}
	})
	best, total := math.Inf(-1), 0.0
	for _, c := range slices.Concat(p.candidates...) {
		best = max(best, c.logWeight)
	}
	for _, c := range slices.Concat(p.candidates...) {
		c.weight = max(math.Exp(c.logWeight-best)-math.Exp(negligible), 0)
		total += c.weight
	}
	for at := range priors {
		p.candidates[at] = slices.DeleteFunc(p.candidates[at], func(c *candidate) bool { return !(c.weight > 0) })
		for _, c := range p.candidates[at] {
			if c.weight /= total; c.borrows || c.shaped {
				blas.Axpy(c.weight, c.shares, p.Weights)
			}
		}
	}
	return p
}

// scan fits the candidates that borrow μ, or those that do not, at rising variances until their weight has fallen away. It adds
// one at the peak of the parabola through the best three, since many rows can tell variances apart that the steps cannot.
func (b *basis) scan(borrows bool) (all []*candidate) {
	const step, lowest, highest = 2.0, -3, 6 // in the logarithm, and in steps; averaging fills in between them
	var logWeights []float64
	try := func(at float64, start []float64) {
		c := &candidate{basis: b, borrows: borrows, spread: math.Exp(step * at)}
		var evidence float64
		c.beta, evidence = c.fit(b.target, start)
		c.logWeight = c.logPrior() + tuning.Temper*evidence
		all, logWeights = append(all, c), append(logWeights, c.logWeight)
	}
	try(lowest, nil)
	for at := lowest + 1; at <= highest && b.ctx.Err() == nil && (at <= 0 || logWeights[len(all)-1] > floats.Max(logWeights)+negligible/2.0); at++ {
		try(float64(at), all[len(all)-1].beta)
	}
	if at := floats.MaxIdx(logWeights); at > 0 && at+1 < len(all) {
		if below, above := logWeights[at]-logWeights[at-1], logWeights[at]-logWeights[at+1]; below+above > 1 && matrix.Finite(below+above) {
			try(float64(lowest+at)+(below-above)/(below+above)/2, all[at].beta)
		}
	}
	return all
}

// Mean returns the posterior mean, given the whole target or a fold of it. A fold keeps the candidates' weights.
func (p *Posterior) Mean(d *problem.Data) problem.Fit {
	var fit problem.Fit
	for _, candidates := range p.candidates {
		if len(candidates) == 0 {
			continue
		}
		b, mean := candidates[0].basis, []float64{}
		if d != p.study.Target {
			b = b.leadingPart()
		}
		for _, c := range candidates {
			beta := c.beta
			if d != p.study.Target {
				beta, _ = (&candidate{basis: b, borrows: c.borrows, spread: c.spread}).fit(d, beta[:b.leading])
			}
			mean = b.padded(mean)
			blas.Axpy(c.weight, beta, mean[:len(beta)])
		}
		coef, intercept := b.coefficients(mean)
		fit.Coef, fit.Intercept = matrix.Combine(1, fit.Coef, 1, coef), fit.Intercept.Plus(1, intercept)
	}
	if fit.Intercept == nil {
		fit.Intercept = d.Null
	}
	return fit
}
