package transfer

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/transfer/ridge"
	"github.com/kindred/kindred/internal/transfer/tuning"
)

// blends reports whether the options and the target allow a blend. A penalty that the caller gave is not to be averaged away,
// nor is a class on which no held-out row has tested the ridge. A target with next to no events needs sources to borrow from.
func (t *tuner) blends() bool {
	o := t.Options
	given := isFixed(o.Lambda) || len(t.Data) > 1 && (isFixed(o.LambdaQ) || slices.ContainsFunc(t.LambdaQ, isFixed))
	byDefault := t.refinement() == core.RefineAuto && !given && problem.CanBlend(o.Method) && t.unseen.ClassRows < o.Folds
	informed := len(t.Data) > 1 || len(t.folds) > 0 && t.Target.Events().Count >= o.Folds
	constant := len(t.folds) > 0 && !(t.null.Mean() > 0)
	return informed && !constant && (t.refinement() == core.RefineBlend || byDefault)
}

// shareSteps are those to which a share is rounded, so that it does not follow the round-off in roughly solved fits.
const shareSteps = 20

// asShare returns the nearest of those in [0, 1].
func asShare(x float64) float64 { return math.Round(shareSteps*min(max(x, 0), 1)) / shareSteps }

// mix returns the estimate that is a share of the way from a to b. It is described as the nearer one is, unless that is unrefined.
func (t *tuner) mix(a, b refined, share float64) refined {
	if share = asShare(share); share > 0.5 {
		a, b, share = b, a, 1-share
	}
	if !(share > 0) {
		return a
	}
	mixed := a
	if a.kind == core.RefineNone {
		mixed.kind, mixed.parameters = b.kind, b.parameters
	}
	if mixed.kind == core.RefineNone {
		mixed.kind, mixed.parameters = core.RefineBlend, &core.Refined{Lambda: a.lambda, LambdaQ: a.lambdaQ}
	}
	mixed.plain += share * (b.plain - a.plain)
	mixed.weights = floats.AddScaledTo(slices.Clone(a.weights), floats.ScaleTo(slices.Clone(a.weights), 1-share, a.weights), share, b.weights)
	mixed.cvResult = t.try(a.setting, nil, func(v sample, _ *problem.Solution) outcome {
		o, other := a.on(v), b.on(v)
		if o.solution == nil || other.solution != nil && !other.solution.Converged {
			o.solution = other.solution
		}
		o.estimate = combine(1-share, o.estimate, share, other.estimate)
		return o
	})
	return mixed
}

// blend averages a sparse estimate with the posterior mean of the hierarchical model of the target and the given sources.
func (t *tuner) blend(sparse refined, sources []int) refined {
	optional := t.refinement() == core.RefineAuto
	if !t.blends() || t.err() != nil || optional && sparse.plain == 1 {
		return sparse
	}
	t.report("blending", 0.85)
	sets := [][]int{sources}
	if selected := t.sourcesWhere(func(k int) bool { return sparse.weights[k] > 0 }); len(selected) > 0 && len(selected) < len(sources) {
		sets = append(sets, selected)
	}
	posterior := ridge.Learn(t.ctx, t.Study, sets...)
	dense := t.as(core.RefineNone, t.try(setting{}, nil, func(v sample, _ *problem.Solution) outcome { return outcome{estimate: posterior.Mean(v.target)} }))
	dense.weights = posterior.Weights
	share := t.ridgeShare(sparse.cvResult, dense.cvResult)
	if optional {
		if share = asShare(share * (1 - sparse.plain)); share == 0 {
			return sparse
		}
	}
	share = min(max(asShare(share), 1.0/shareSteps), 1-1.0/shareSteps) // a blend has both parts
	mixed := t.mix(sparse, dense, share)
	mixed.kind, mixed.parameters = core.RefineBlend, &core.Refined{Lambda: sparse.lambda, LambdaQ: sparse.lambdaQ, RidgeShare: share}
	if posterior.Features < len(t.Factor) {
		mixed.warnings = []string{fmt.Sprintf("with %d datasets, the blend's ridge has room for only the %d commonest of %d coefficients, "+
			"which can cost accuracy if the signal is dense: fewer sources would leave room for more", len(t.Data), posterior.Features, len(t.Factor))}
	}
	return mixed
}

// ridgeShare returns the posterior mean of the ridge's share, given both estimates' held-out predictions. The prior is
// Beta(3, 1), since a small target says little and the ridge is mostly the better. It also has an atom at zero, for a truth that is sparse.
func (t *tuner) ridgeShare(sparse, dense *cvResult) float64 {
	d, shares, losses := t.Target, floats.Span(make([]float64, shareSteps+1), 0, 1), make([]float64, shareSteps+1)
	eta := make([]float64, d.Len())
	for f, fold := range t.folds {
		from := d.Predict(sparse.outcomes[f].estimate)
		change := floats.SubTo(make([]float64, len(eta)), d.Predict(dense.outcomes[f].estimate), from)
		for at, share := range shares {
			for row, deviance := range d.Deviances(floats.AddScaledTo(eta, from, share, change), fold.Split.Test) {
				losses[at] += d.Weight[fold.Split.Test[row]] * deviance / d.MeanWeight() / d.DesignEffect
			}
		}
	}
	dispersion := 1.0
	if d.HasDispersion() {
		dispersion = max(floats.Min(losses)/max(t.heldOutRows(), 1), d.LeastDispersion(), 1e-300)
	}
	for at, share := range shares {
		losses[at] = math.Log(cmp.Or(3*share*share/shareSteps, tuning.Atom)) - tuning.Temper*losses[at]/2/dispersion
	}
	return posteriorMean(shares, losses)
}

// finish fits the whole target, and projects a blend.
func (t *tuner) finish(r refined) outcome {
	o := r.on(t.whole())
	if r.kind == core.RefineBlend && !t.Options.Dense && t.err() == nil {
		loss := math.Inf(1)
		if null := t.null.Noise(); null > 0 {
			loss = null * coarse(r.Noise()/null)
		}
		o.estimate = t.project(o.estimate, loss)
	}
	return o
}

// project returns the sparse, or low-rank, fit that predicts about as a blend does. To second order, it
// loses a small share of the blend's held-out loss, or of what the blend explains if that is less.
func (t *tuner) project(blend problem.Fit, loss float64) problem.Fit {
	d := t.Target
	eta := d.Predict(blend)
	_, h := d.Derivatives(eta)
	theta, near, metric := blend.Coef.Dense(len(t.Factor)), make([]matrix.Vector, d.Predictors()), t.metric()
	t.each(len(near), func(c int) { // each predictor has an equal part of the loss, at their mean curvature
		part := datafit.Part(theta, c, len(near))
		budget := tuning.Projection * min(loss*d.TotalWeight/floats.Sum(h.Totals), floats.Dot(part, metric.Times(part)))
		near[c] = t.Norm.Project(t.Study, part, metric, budget)
	})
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
