package transfer

import (
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/matrix"
	"github.com/kindred/kindred/internal/problem"
)

// refine sets the result's final estimate, and its validation, from the chosen trial.
func (t *tuner) refine(r *result, chosen *trial) {
	t.report("refining", 0.7)
	t.learnDispersion(chosen)
	best := chosen
	r.refinement = t.Options.Refine
	switch r.refinement {
	case core.RefineNone:
	case core.RefineFineTune:
		best = t.fineTune(chosen)
	case core.RefineReweight:
		best = t.reweight(chosen)
	default:
		r.refinement = core.RefineNone
		steps := []struct {
			kind  core.Refinement
			apply func(*trial) *trial
			needs float64
		}{
			{core.RefineReweight, t.reweight, probably},
			{core.RefineFineTune, t.fineTune, surely}, // it is the best of a whole path, fitted to the target alone
		}
		trials := make([]*trial, len(steps))
		t.each(len(steps), func(i int) { trials[i] = steps[i].apply(chosen) })
		for i, c := range trials {
			if c.evidence(chosen.score) > steps[i].needs && c.mean() < best.mean() {
				best, r.refinement = c, steps[i].kind
			}
		}
	}
	t.report("refining", 0.9)
	if t.Options.Refine != core.RefineNone {
		best = t.shareIntercept(best, chosen.sources)
	}
	final := best.on(t.whole())
	r.final = final.estimate
	r.include(final.solution)
	if len(t.folds) == 0 {
		r.warnings = append(r.warnings, "the target has too few rows to hold any out, so the parameters were not validated")
		return
	}
	r.validation = &core.Validation{
		Folds: min(t.Options.Folds, len(usedRows(t.Data[0]))), Repeats: t.repeats,
		Final: best.summary(), TargetAlone: t.alone.summary(),
	}
}

// fineTune adds to a trial's estimate θ the δ that minimizes the target's loss at θ + δ
// plus n_0 λd R(δ), with λd tuned.
func (t *tuner) fineTune(base *trial) *trial {
	// rest is the target with the base estimate moved into its offset.
	rest := func(v view) *problem.Data {
		return v.target.Derive(v.target.Weight, v.target.Predict(base.on(v).estimate))
	}
	rests := make([]*problem.Data, len(t.folds))
	largest := 0.0
	for f, fold := range t.folds {
		rests[f] = rest(view{index: f, target: fold.train})
		largest = max(largest, t.largestLambda(rests[f]))
	}
	if len(t.folds) == 0 {
		return base
	}
	if t.noise[0] > 0 {
		largest = t.noise[0] * coarse(largest/t.noise[0])
	}
	return t.path(largest, func(lambda float64, from *trial) *trial {
		return t.try(base.setting, from, func(v view, from *problem.Solution) outcome {
			var d *problem.Data
			if v.index >= 0 {
				d = rests[v.index]
			} else {
				d = rest(v)
			}
			delta := t.solve(problem.Alone(d, lambda), v.tol(lambda), from)
			fit := base.on(v).estimate
			fit.Coef = matrix.Combine(1, fit.Coef, 1, delta.Fits[0].Coef)
			fit.Intercept += delta.Fits[0].Intercept
			return outcome{delta, fit}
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
	if len(t.folds) == 0 {
		return base
	}
	unit := 1 / t.curvature(base.outcomes[0].estimate)
	relief := problem.Relief{Coef: coefRelief * unit * t.pooledNoise(append([]int{0}, base.sources...)...)}
	if len(base.sources) > 0 {
		relief.Contrast = contrastRelief * unit * t.typicalNoise(base.sources)
	}
	again := func(earlier *trial) func(setting, *trial) *trial {
		return func(s setting, from *trial) *trial {
			return t.try(s, from, func(v view, from *problem.Solution) outcome {
				p, relief := t.fusedProblem(v.target, s), relief
				relief.Earlier, p.Relief = earlier.on(v).solution, &relief
				return hubOf(t.solve(p, v.tol(s.lambda), from))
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
