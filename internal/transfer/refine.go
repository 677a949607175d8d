package transfer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
)

// refined is a result after the refinement of its kind.
type refined struct {
	*cvResult
	kind       core.Refinement
	parameters *core.Refined

	// clearCut says that reweighting helped, and left next to no coefficient near the noise. The truth is then sparse.
	clearCut bool
}

// refine applies the refinement that the options ask for, or that the folds give evidence for.
func (t *tuner) refine(chosen *cvResult) refined {
	want := t.refinement()
	if want == core.RefineBlend { // which builds on the best sparse estimate
		want = core.RefineAuto
	}
	type step struct {
		kind  core.Refinement
		apply func(*cvResult) *cvResult
		minZ  float64
	}
	steps := slices.DeleteFunc([]step{
		{core.RefineReweight, t.reweight, 1},
		{core.RefineFineTune, t.fineTune, 2.5}, // it is the best of a whole path, fitted to the target alone
	}, func(s step) bool {
		fused := t.Options.Method == core.MethodTN || t.Options.Method == core.MethodTarget
		blended := s.kind == core.RefineFineTune && t.blends() // the ridge corrects for the target too
		return len(t.folds) == 0 || blended || s.kind == core.RefineReweight && !fused || want != s.kind && want != core.RefineAuto
	})
	results := make([]*cvResult, len(steps))
	t.each(len(steps), func(i int) { results[i] = steps[i].apply(chosen) })
	best := refined{cvResult: chosen, kind: core.RefineNone}
	for i, c := range results {
		if want != core.RefineAuto || c.ZScore(chosen.Score) > steps[i].minZ && c.Mean() < best.Mean() {
			best = refined{cvResult: c, kind: steps[i].kind, parameters: &core.Refined{Lambda: c.lambda, LambdaQ: c.lambdaQ}}
		}
	}
	best.clearCut = best.kind == core.RefineReweight && t.isClearCut(best.cvResult, t.coefficientKnot(chosen))
	return best
}

// isClearCut reports whether at most a tenth of a result's coefficients are in use, and those below half the
// knot, which noise could have given, explain under a hundredth as much as its loss.
func (t *tuner) isClearCut(c *cvResult, knot float64) bool {
	fit, doubtful := c.outcomes[0].estimate, 0.0
	for _, value := range fit.Coef.Value {
		if math.Abs(value) < knot/2 {
			doubtful += value * value
		}
	}
	return 10*fit.Coef.Len() <= len(t.Factor) && doubtful*t.curvature(fit) < 0.01*c.Noise()*t.Target.TotalWeight/t.Target.Size
}

// coefficientKnot returns the size from which reweighting a result leaves a coefficient all but unpenalized.
func (t *tuner) coefficientKnot(base *cvResult) float64 {
	return coefKnot * t.pooledNoise(base, append([]int{0}, base.sources...)...) / t.curvature(base.outcomes[0].estimate)
}

// fineTune adds to a result's estimate θ the δ that minimizes the target's loss at θ + δ
// plus n_0 λd R(δ), with λd tuned.
func (t *tuner) fineTune(base *cvResult) *cvResult {
	if len(t.folds) == 0 {
		return base
	}
	// withOffset is the target with the base estimate moved into its offset.
	withOffset := func(target *problem.Data, o outcome) *problem.Data {
		return target.Derive(target.Weight, target.Predict(o.estimate))
	}
	offsetFolds := make([]*problem.Data, len(t.folds))
	largest := t.noise[0] * t.unexplained(base) / 2 // in case the folds are so small as to leave no residual
	for f, fold := range t.folds {
		offsetFolds[f] = withOffset(fold, base.outcomes[f])
		largest = max(largest, offsetFolds[f].LargestLambda())
	}
	if t.noise[0] > 0 {
		largest = t.noise[0] * coarse(largest/t.noise[0])
	}
	return t.path(largest, func(lambda float64, from *cvResult) *cvResult {
		return t.try(setting{lambda: lambda, sources: base.sources}, from, func(v sample, from *problem.Solution) outcome {
			o := base.on(v)
			var d *problem.Data
			if v.index >= 0 {
				d = offsetFolds[v.index]
			} else {
				d = withOffset(v.target, o)
			}
			o.solution = t.solve(problem.Alone(d.Dataset(), lambda), v.stopRule(lambda), from)
			o.estimate, o.chosen = combine(1, o.estimate, 1, o.solution.Fits[0]), cmp.Or(o.chosen, &base.setting)
			return o
		})
	})
}

const (
	// The knots of the MCP, from which a coefficient or a contrast goes unpenalized, as multiples of
	// the largest value that noise alone would give it.
	coefKnot, contrastKnot = 3, 2

	// reweightedLambdaQ raises λq once the real contrasts no longer pay it.
	reweightedLambdaQ = 4
)

// reweight takes two steps of the local linear approximation to the MCP (see problem.LLA). That removes
// most of the shrinkage of large coefficients and contrasts, and so allows a larger λ and λq, which are tuned again.
func (t *tuner) reweight(base *cvResult) *cvResult {
	lla := problem.LLA{Coef: t.coefficientKnot(base)}
	if len(base.sources) > 0 {
		lla.Contrast = contrastKnot * t.typicalNoise(base, base.sources) / t.curvature(base.outcomes[0].estimate)
	}
	again := func(earlier *cvResult) func(setting, *cvResult) *cvResult {
		return func(s setting, from *cvResult) *cvResult {
			return t.try(s, from, func(v sample, from *problem.Solution) outcome {
				p, lla := t.fusedProblem(v.target, s), lla
				lla.Earlier, p.LLA = earlier.on(v).solution.Fits, &lla
				return fusedOutcome(t.solve(p, v.stopRule(s.lambda), from))
			})
		}
	}
	s := base.setting
	if !isFixed(t.Options.Lambda) {
		s.lambda *= pathStep
	}
	if t.tunesLambdaQ(s.sources) {
		s.lambdaQ *= reweightedLambdaQ
	}
	first := again(base)(s, base)
	if t.refinement() != core.RefineReweight && base.ZScore(first.Score) > someEvidence/2.0 {
		return first // which will not be kept
	}
	second := again(first)
	return t.improve(second(s, first), second)
}

// shrinkIntercept moves a result's intercept toward the sources' by as much as their spread
// allows. A small target estimates its own badly, but datasets may well differ in baseline. Cox has none,
// and on real studies several classes' intercepts gain nothing by it.
func (t *tuner) shrinkIntercept(base *cvResult, sources []int) *cvResult {
	refines := t.refinement() != core.RefineNone && t.Options.Method == core.MethodTN
	if !refines || t.Options.NoIntercept || t.Target.Coupled || len(sources) == 0 {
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

// shrinkFirst returns the empirical Bayes change of the first level, gap·v/(v + between), where v is its
// variance, gap its distance to the others' precision-weighted mean, and between their scatter. A gap
// of more than two standard errors raises between, so that an outlying level keeps most of its distance.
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
