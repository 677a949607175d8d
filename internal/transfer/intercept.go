package transfer

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/matrix"
)

// shareIntercept moves a trial's intercept toward the sources' by as much as their spread
// allows. A small target estimates its own badly, but datasets may well differ in baseline.
func (t *tuner) shareIntercept(base *trial, sources []int) *trial {
	if t.Options.NoIntercept || len(sources) == 0 {
		return base
	}
	var noise float64 // the variance of a gaussian target, which its own rows would understate
	if null := t.null.mean(); t.Options.Family == glm.Gaussian && null > 0 {
		noise = null * coarse(base.mean()/null)
	}
	return t.try(base.setting, nil, func(v view, _ *problem.Solution) outcome {
		o := base.on(v)
		levels := make([]level, 1+len(sources))
		data := t.fusedProblem(v.target, setting{sources: sources}).Data
		t.each(len(data), func(k int) { levels[k] = ask[level](t.engine, data[k], levelQuestion{o.estimate.Coef}) })
		levels[0].Variance = max(levels[0].Variance, noise/v.target.EffectiveRows())
		o.estimate.Intercept += shrinkFirst(levels)
		return o
	})
}

// level is a dataset's best intercept, in the data's own units, and that estimate's variance.
type level struct{ Value, Variance float64 }

// level gives every dataset the same coefficients, so that their intercepts can be compared.
func (e *engine) level(d *problem.Data, coef matrix.Vector) level {
	fit := problem.Fit{ID: d.ID, Coef: coef}
	eta := d.Predict(fit)
	fit.Intercept = d.BestIntercept(eta)
	floats.AddConst(fit.Intercept, eta)
	residual, curvature := make([]float64, len(eta)), make([]float64, len(eta))
	d.Expand(residual, curvature, eta)
	_, value := e.Unscale(fit)
	information := floats.Sum(curvature)
	variance := math.Pow(floats.Norm(residual, 2)/information, 2) // the sandwich, for any dispersion
	if d.Family != glm.Gaussian {
		variance = max(variance, floats.Sum(d.Weight)/information/d.EffectiveRows())
	}
	return level{value, variance}
}

// shrinkFirst returns the change that takes the first level to its posterior mean, if levels
// scatter about the others' pooled value as those do among themselves. A first level that
// is clearly apart from them shows the scatter to be wider, and keeps most of its distance.
func shrinkFirst(levels []level) float64 {
	own, others := levels[0], levels[1:]
	if own.Variance == 0 {
		return 0
	}
	gaps, weights := make([]float64, len(others)), make([]float64, len(others))
	for k, l := range others {
		gaps[k], weights[k] = l.Value-own.Value, own.Variance/max(l.Variance, 1e-6*own.Variance)
	}
	gap, scatter := stat.PopMeanVariance(gaps, weights)
	between := max(scatter, gap*gap-clearly*clearly*own.Variance) + own.Variance/floats.Sum(weights)
	return gap * own.Variance / (own.Variance + between)
}
