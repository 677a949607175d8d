package transfer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/transfer/ridge"
)

// MostBlendedRows is the size of target beyond which the default does without the blend, which then gains little.
const MostBlendedRows = 5000

// blends reports whether the options and the target allow a blend. A penalty that the caller gave is not to be averaged away,
// nor is a class on which no held-out row has tested the ridge.
func (t *tuner) blends() bool {
	o := t.Options
	given := isFixed(o.Lambda) || len(t.Data) > 1 && (isFixed(o.LambdaQ) || slices.ContainsFunc(t.LambdaQ, isFixed))
	byDefault := t.refinement() == core.RefineAuto && !given && problem.CanBlend(o.Method) && t.Target.UsedRows <= MostBlendedRows && t.unseen.ClassRows < o.Folds
	enough := len(t.folds) > 0 && t.Target.Events().Count >= o.Folds && t.null.Mean() > 0
	return enough && (t.refinement() == core.RefineBlend || byDefault)
}

// blend averages a sparse estimate with the target's ridge fit under the given sources' prior.
func (t *tuner) blend(sparse refined, sources []int) refined {
	optional := t.refinement() == core.RefineAuto
	if !t.blends() || t.err() != nil || optional && sparse.clearCut {
		return sparse
	}
	t.report("blending", 0.85)
	target := ridge.Learn(t.ctx, t.Study, t.fusedProblem(t.Target, setting{sources: sources}).Data[1:])
	dense := t.try(setting{}, nil, func(v sample, _ *problem.Solution) outcome { return outcome{estimate: target.Fit(v.target)} })
	share := t.ridgeShare(sparse.cvResult, dense)
	if share == 0 && optional {
		return sparse
	}
	mixed := t.try(sparse.setting, nil, func(v sample, _ *problem.Solution) outcome {
		o := sparse.on(v)
		o.estimate = combine(1-share, o.estimate, share, dense.on(v).estimate)
		return o
	})
	return refined{cvResult: mixed, kind: core.RefineBlend, parameters: &core.Refined{Lambda: sparse.lambda, LambdaQ: sparse.lambdaQ, RidgeShare: share}}
}

// ridgeShare returns the posterior mean of the ridge's share, given both estimates' held-out predictions. The prior
// is Beta(3, 1), which leans toward the ridge, because the sparse estimate was tuned on those same rows. It also has an atom at zero,
// for a truth that is sparse. The result is rounded, so that it does not follow the round-off in roughly solved fits.
func (t *tuner) ridgeShare(sparse, dense *cvResult) float64 {
	const steps, atom = 20, 0.1
	d, losses := t.Target, make([]float64, steps+1)
	eta := make([]float64, d.Len())
	for f, fold := range t.folds {
		from := d.Predict(sparse.outcomes[f].estimate)
		change := floats.SubTo(make([]float64, len(eta)), d.Predict(dense.outcomes[f].estimate), from)
		for at := range losses {
			for row, deviance := range d.Deviances(floats.AddScaledTo(eta, from, float64(at)/steps, change), fold.Split.Test) {
				losses[at] += d.Weight[fold.Split.Test[row]] * deviance / d.MeanWeight() / d.DesignEffect
			}
		}
	}
	least, dispersion := floats.Min(losses), 1.0
	if d.HasDispersion() {
		dispersion = max(least/t.heldOutRows(), 1e-300)
	}
	var sum, total float64
	for at, loss := range losses {
		share := float64(at) / steps
		prior := 3 * share * share / steps
		if at == 0 {
			prior = atom
		}
		posterior := prior * math.Exp((least-loss)/2/dispersion)
		sum, total = sum+posterior*share, total+posterior
	}
	return math.Round(steps*sum/total) / steps
}

// finish fits the whole target, and projects a blend.
func (t *tuner) finish(r refined) outcome {
	o := r.on(t.whole())
	if r.kind == core.RefineBlend && !t.Options.Dense && t.err() == nil {
		o.estimate = t.project(o.estimate, t.null.Noise()*coarse(r.Noise()/t.null.Noise()))
	}
	return o
}

// project returns the sparse, or low-rank, fit that predicts about as a blend does: to second order, it adds a small
// share of the blend's held-out loss.
func (t *tuner) project(blend problem.Fit, loss float64) problem.Fit {
	d, share := t.Target, 0.0008 // at which real studies keep about as many coefficients as their sparse fits have
	if d.Coupled {               // whose signals are weak beside their losses: the full share costs real studies 0.3%
		share /= 4
	}
	eta := d.Predict(blend)
	_, h := d.Derivatives(eta)
	// Each predictor has an equal part of the budget, at their mean curvature.
	budget, theta := share*loss*d.TotalWeight/floats.Sum(h.Totals), blend.Coef.Dense(len(t.Factor))
	near, metric := make([]matrix.Vector, d.Predictors()), t.metric()
	t.each(len(near), func(c int) { near[c] = t.Norm.Project(t.Study, datafit.Part(theta, c, len(near)), metric, budget) })
	fit := problem.Fit{Coef: matrix.Join(near, t.Columns), Intercept: make(problem.Intercept, len(near))}
	if d.Intercept {
		floats.Sub(eta, d.Predict(fit))
		for c, total := range h.Totals {
			weight := datafit.Part(h.Diagonal, c, len(near))
			if total == 0 { // a class that the target lacks
				weight, total = d.Weight, d.TotalWeight
			}
			fit.Intercept[c] = floats.Dot(weight, datafit.Part(eta, c, len(near))) / total
		}
	}
	return fit
}

// reportedLoss returns a result's held-out loss. Where a blend was open to choice, it allows for two parameters
// that were fitted to those rows, as the final prediction error does (Akaike 1970): the share, and the sparse fit's tuning.
func (t *tuner) reportedLoss(c *cvResult) core.Loss {
	loss := c.Summary()
	if t.blends() {
		loss.Mean += 2 * 2 / t.heldOutRows() * c.Noise()
	}
	return loss
}
