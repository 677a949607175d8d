package transfer

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/transfer/tuning"
)

// refined is a result after the refinement of its kind.
type refined struct {
	*cvResult
	kind       core.Refinement
	parameters *core.Refined
	weights    []float64 // how much each of Study.Data counts, if it is a source
	warnings   []string
	// plain is 1 if the truth is plainly sparse, so that a ridge has nothing to add, and falls to 0 as that comes into doubt.
	plain float64
}

// as returns a result as the refinement of a kind. Its sources count by their rows.
func (t *tuner) as(kind core.Refinement, c *cvResult) refined {
	r := refined{cvResult: c, kind: kind, weights: make([]float64, len(t.Data))}
	if kind != core.RefineNone {
		r.parameters = &core.Refined{Lambda: c.lambda, LambdaQ: c.lambdaQ}
	}
	for _, k := range c.sources {
		r.weights[k] = t.Data[k].Size
	}
	floats.Scale(1/cmp.Or(floats.Sum(r.weights), 1), r.weights)
	return r
}

// refine applies the refinement that the options ask for. Otherwise it reweights as far as the folds give evidence for that.
func (t *tuner) refine(chosen *cvResult) refined {
	want, best := t.refinement(), t.as(core.RefineNone, chosen)
	switch {
	case len(t.folds) == 0 || want == core.RefineNone:
		return best
	case want == core.RefineFineTune:
		return t.as(want, t.fineTune(chosen))
	case want == core.RefineReweight:
		return t.as(want, t.reweight(chosen))
	case problem.CanBlend(t.Options.Method):
		reweighted := t.as(core.RefineReweight, t.reweight(chosen))
		reweighted.plain = t.plainness(reweighted.cvResult, t.coefficientKnot(chosen))
		best = t.mix(best, reweighted, 2*reweighted.ZScore(chosen.Score)/tuning.SomeEvidence-1)
	}
	if !t.blends() { // whose ridge corrects for the target too
		if c := t.fineTune(chosen); c.ZScore(chosen.Score) > tuning.ClearEvidence && c.Mean() < best.Mean() {
			return t.as(core.RefineFineTune, c)
		}
	}
	return best
}

// plainness is 1 if a result beats the null model beyond doubt with at most a tenth of its coefficients, and those below half
// the knot, which noise could have given, explain next to nothing. It is 0 once any of those bounds is missed twofold.
func (t *tuner) plainness(c *cvResult, knot float64) float64 {
	fit, doubtful := c.outcomes[0].estimate, 0.0
	for _, value := range fit.Coef.Value {
		if math.Abs(value) < knot/2 {
			doubtful += value * value
		}
	}
	explained := doubtful * t.curvature(fit) / max(c.Noise()*t.Target.TotalWeight/t.Target.Size, 1e-300)
	doubt := 2 * tuning.ClearEvidence / max(c.ZScore(t.null.Score), 1e-300)
	return asShare(2 - max(10*float64(fit.Coef.Len())/float64(len(t.Factor)), explained/tuning.PlainlySparse, doubt))
}

// coefficientKnot returns the size from which reweighting a result leaves a coefficient all but unpenalized.
func (t *tuner) coefficientKnot(base *cvResult) float64 {
	return tuning.CoefKnot * t.pooledNoise(base, append([]int{0}, base.sources...)...) / t.curvature(base.outcomes[0].estimate)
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

// reweight takes two steps of the local linear approximation to the MCP (see problem.LLA). That removes
// most of the shrinkage of large coefficients and contrasts, and so allows a larger λ and λq, which are tuned again.
func (t *tuner) reweight(base *cvResult) *cvResult {
	lla := problem.LLA{Coef: t.coefficientKnot(base)}
	if len(base.sources) > 0 {
		lla.Contrast = tuning.ContrastKnot * t.typicalNoise(base, base.sources) / t.curvature(base.outcomes[0].estimate)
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
		s.lambda *= tuning.PathStep
	}
	if t.tunesLambdaQ(s.sources) {
		s.lambdaQ *= tuning.ReweightedLambdaQ
	}
	first := again(base)(s, base)
	if t.refinement() != core.RefineReweight && base.ZScore(first.Score) > tuning.SomeEvidence/2 {
		return first // which will not be kept
	}
	second := again(first)
	return t.improve(second(s, first), second)
}
