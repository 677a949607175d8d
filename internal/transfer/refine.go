package transfer

import (
	"cmp"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
)

// refined is a trial after the refinement of its kind.
type refined struct {
	*trial
	kind       core.Refinement
	parameters *core.Refined
}

// refine applies the refinement that the options ask for, or that the folds give evidence for.
func (t *tuner) refine(chosen *trial) refined {
	want := t.refinement()
	t.learnDispersion(chosen)
	type step struct {
		kind  core.Refinement
		apply func(*trial) *trial
		needs float64
	}
	steps := slices.DeleteFunc([]step{
		{core.RefineReweight, t.reweight, 1},
		{core.RefineFineTune, t.fineTune, 2.5}, // it is the best of a whole path, fitted to the target alone
	}, func(s step) bool {
		fused := t.Options.Method == core.MethodTN || t.Options.Method == core.MethodTarget
		return len(t.folds) == 0 || s.kind == core.RefineReweight && !fused || want != s.kind && want != core.RefineAuto
	})
	trials := make([]*trial, len(steps))
	t.each(len(steps), func(i int) { trials[i] = steps[i].apply(chosen) })
	best := refined{chosen, core.RefineNone, nil}
	for i, c := range trials {
		if want != core.RefineAuto || c.ZScore(chosen.Score) > steps[i].needs && c.Mean() < best.Mean() {
			best = refined{c, steps[i].kind, &core.Refined{Lambda: c.lambda, LambdaQ: c.lambdaQ}}
		}
	}
	return best
}

// fineTune adds to a trial's estimate θ the δ that minimizes the target's loss at θ + δ
// plus n_0 λd R(δ), with λd tuned.
func (t *tuner) fineTune(base *trial) *trial {
	if len(t.folds) == 0 {
		return base
	}
	if base.fineTuned == nil {
		base.fineTuned = t.fineTuningPath(base)
	}
	return base.fineTuned
}

func (t *tuner) fineTuningPath(base *trial) *trial {
	// rest is the target with the base estimate moved into its offset.
	rest := func(target *problem.Data, o outcome) *problem.Data {
		return target.Derive(target.Weight, target.Predict(o.estimate))
	}
	rests := make([]*problem.Data, len(t.folds))
	largest := t.noise[0] * t.unexplained / 2 // in case the folds are so small as to leave no residual
	for f, fold := range t.folds {
		rests[f] = rest(fold, base.outcomes[f])
		largest = max(largest, rests[f].LargestLambda())
	}
	if t.noise[0] > 0 {
		largest = t.noise[0] * coarse(largest/t.noise[0])
	}
	return t.path(largest, func(lambda float64, from *trial) *trial {
		return t.try(setting{lambda: lambda, sources: base.sources}, from, func(v view, from *problem.Solution) outcome {
			o := base.on(v)
			var d *problem.Data
			if v.index >= 0 {
				d = rests[v.index]
			} else {
				d = rest(v.target, o)
			}
			o.solution = t.solve(problem.Alone(d.Dataset(), lambda), v.effort(lambda), from)
			o.estimate, o.chosen = combine(1, o.estimate, 1, o.solution.Fits[0]), cmp.Or(o.chosen, &base.setting)
			return o
		})
	})
}

const (
	// A coefficient or a contrast goes unpenalized from this many times the largest that noise
	// alone would give it.
	coefRelief, contrastRelief = 3, 2

	// reweightedLambdaQ raises λq once the real contrasts no longer pay it.
	reweightedLambdaQ = 4
)

// reweight fits twice more, each time with less penalty on the coefficients and contrasts
// that stand out from the noise in the fit before. That removes most of their shrinkage, and
// so allows a larger λ and λq, which are tuned again.
func (t *tuner) reweight(base *trial) *trial {
	unit := 1 / t.curvature(base.outcomes[0].estimate)
	relief := problem.LLA{Coef: coefRelief * unit * t.pooledNoise(append([]int{0}, base.sources...)...)}
	if len(base.sources) > 0 {
		relief.Contrast = contrastRelief * unit * t.typicalNoise(base.sources)
	}
	again := func(earlier *trial) func(setting, *trial) *trial {
		return func(s setting, from *trial) *trial {
			return t.try(s, from, func(v view, from *problem.Solution) outcome {
				p, relief := t.fusedProblem(v.target, s), relief
				relief.Earlier, p.LLA = earlier.on(v).solution.Fits, &relief
				return hubOf(t.solve(p, v.effort(s.lambda), from))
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
	second := again(first)
	return t.improve(second(s, first), second)
}
