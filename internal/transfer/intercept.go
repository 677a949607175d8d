package transfer

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/transfer/tuning"
)

// shrinkIntercept moves a result's intercept toward the sources' by as much as their spread
// allows. A small target estimates its own badly, but datasets may well differ in baseline. Cox has none,
// and on real studies several classes' intercepts gain nothing by it.
func (t *tuner) shrinkIntercept(base *cvResult, sources []int) *cvResult {
	refines := t.refinement() != core.RefineNone && t.Options.Method == core.MethodTN
	if !refines || t.Options.NoIntercept || !t.Traits().HasOneIntercept() || len(sources) == 0 {
		return base
	}
	var noise float64 // the variance of a gaussian target, which its own rows would understate
	if null := t.null.Mean(); t.Target.LeastDispersion() == 0 && null > 0 {
		noise = null * coarse(base.Mean()/null)
	}
	return t.try(base.setting, nil, func(v sample, _ *problem.Solution) outcome {
		o := base.on(v)
		levels := make([]problem.Level, 1+len(sources))
		data := t.fusedProblem(v.target, setting{sources: sources}).Data
		t.each(len(data), func(k int) {
			levels[k] = data[k].Level(o.estimate.Coef)
			levels[k].Value -= v.target.AbsentEffect(data[k].Outline, o.estimate.Coef)
		})
		levels[0].Variance = max(levels[0].Variance, noise/v.target.EffectiveRows())
		o.estimate.Intercept = problem.Intercept{shrinkFirst(levels)}.Plus(1, o.estimate.Intercept)
		return o
	})
}

// shrinkFirst returns the posterior mean of the change in the first level. The others scatter about a common mean with a variance
// whose prior is log-normal about the first's sampling variance, and the first may scatter more or less than they do.
func shrinkFirst(levels []problem.Level) float64 {
	const reach = 9 // in the logarithm
	own, others := levels[0], levels[1:]
	if !(own.Variance > 0) {
		return 0
	}
	var changes, logWeights []float64
	for at := -reach; at <= 2*reach; at++ { // variances are in units of the first's
		between := math.Exp(float64(at))
		var total, sum, squares, logDet float64
		for _, l := range others {
			gap, variance := (l.Value-own.Value)/math.Sqrt(own.Variance), between+l.Variance/own.Variance
			total, sum, squares, logDet = total+1/variance, sum+gap/variance, squares+gap*gap/variance, logDet+math.Log(variance)
		}
		gap, misfit := sum/total, squares-sum*sum/total+logDet+math.Log(total)+math.Pow(float64(at)/tuning.Departure, 2)
		for more := -reach; more <= reach; more++ {
			variance := 1 + between*math.Exp(float64(more)) + 1/total
			changes = append(changes, gap/variance)
			logWeights = append(logWeights, -(misfit+gap*gap/variance+math.Log(variance)+math.Pow(2*float64(more)/tuning.Departure, 2))/2)
		}
	}
	return math.Sqrt(own.Variance) * posteriorMean(changes, logWeights)
}

// posteriorMean returns the mean of values, given their weights' logarithms less any constant.
func posteriorMean(values, logWeights []float64) (mean float64) {
	total := floats.LogSumExp(logWeights)
	for at, value := range values {
		mean += value * math.Exp(logWeights[at]-total)
	}
	return mean
}
