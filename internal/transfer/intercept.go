package transfer

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/internal/problem"
)

// shareIntercept moves a trial's intercept toward the sources' by as much as their spread
// allows. A small target estimates its own badly, but datasets may well differ in baseline.
func (t *tuner) shareIntercept(base *trial, sources []int) *trial {
	if t.Options.NoIntercept || len(sources) == 0 {
		return base
	}
	var noise float64 // the variance of a gaussian target, which its own rows would understate
	if null := t.null.Mean(); t.Target.LeastDispersion() == 0 && null > 0 {
		noise = null * coarse(base.Mean()/null)
	}
	return t.try(base.setting, nil, func(v view, _ *problem.Solution) outcome {
		o := base.on(v)
		levels := make([]problem.Level, 1+len(sources))
		data := t.fusedProblem(v.target, setting{sources: sources}).Data
		t.each(len(data), func(k int) { levels[k] = data[k].Level(o.estimate.Coef) })
		levels[0].Variance = max(levels[0].Variance, noise/v.target.EffectiveRows())
		o.estimate.Intercept += shrinkFirst(levels)
		return o
	})
}

// shrinkFirst returns the change that takes the first level to its posterior mean, if levels
// scatter about the others' pooled value as those do among themselves. A first level that
// is clearly apart from them shows the scatter to be wider, and keeps most of its distance.
func shrinkFirst(levels []problem.Level) float64 {
	own, others := levels[0], levels[1:]
	if own.Variance == 0 {
		return 0
	}
	gaps, weights := make([]float64, len(others)), make([]float64, len(others))
	for k, l := range others {
		gaps[k], weights[k] = l.Value-own.Value, own.Variance/max(l.Variance, 1e-6*own.Variance)
	}
	gap, scatter := stat.PopMeanVariance(gaps, weights)
	between := max(scatter, gap*gap-4*own.Variance) + own.Variance/floats.Sum(weights)
	return gap * own.Variance / (own.Variance + between)
}
