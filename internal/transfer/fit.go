// Package transfer selects sources, tunes parameters and refines the estimate,
// for any norm, through problem.Solver.
package transfer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/openblas"
	"github.com/kindred/kindred/internal/transfer/debias"
)

// Fit returns the model of the inputs, of which the first is the target.
func Fit(ctx context.Context, inputs []problem.Input, options core.Options, norm problem.Norm) (*core.Model, error) {
	openblas.Hold()
	defer openblas.Release()
	study, err := problem.NewStudy(ctx, inputs, options, norm)
	if err != nil {
		return nil, err
	}
	if study.Options.Intervals > 0 {
		if err := debias.Check(len(study.Factor)); err != nil {
			return nil, err
		}
	}
	e := newEngine(ctx, study)
	defer e.stop(nil)
	result := e.fit()
	if err := cmp.Or(ctx.Err(), e.err()); err != nil {
		return nil, err
	}
	model := e.model(result)
	if err := e.err(); err != nil { // the objective has a term from each dataset
		return nil, err
	}
	if floats.HasNaN(result.final.Coef.Value) || floats.HasNaN(result.final.Intercept) || floats.HasNaN(model.Coef) ||
		math.IsNaN(model.Intercept+model.Lambda+model.LambdaQ+model.Tau+model.Objective+model.Optimality) {
		return nil, errors.New("the fit overflowed: bring the weights, the parameters and the data nearer to 1")
	}
	if err := norm.Describe(model, study); err != nil {
		return nil, err
	}
	e.report("done", 1)
	return model, nil
}

// result is a finished fit, for standardized features.
type result struct {
	setting
	selection

	final      problem.Fit
	refinement core.Refinement
	refined    *core.Refined
	intervals  *core.Intervals
	validation *core.Validation
	warnings   []string

	weights       []float64          // of each of Study.Data, if the fit may blend
	contributions map[int]*core.Loss // of selected sources
}

func (e *engine) fit() result {
	if e.Options.Method == core.MethodTN && e.allFixed() && e.refinement() == core.RefineNone && e.Options.Intervals == 0 && !e.Options.Contributions {
		e.report("fitting", 0)
		s := e.iterate(e.whole(), e.givenSetting(), nil)
		return result{setting: e.givenSetting(), selection: s, final: e.Target.Complete(s.fits[0]), refinement: core.RefineNone}
	}
	t := newTuner(e)
	var own *tuner
	t.concurrently(func() {
		own = t.tuneTargetAlone()
		t.fitAlone(own)
	}, func() {
		t.each(len(t.Data)-1, func(k int) {
			if rows := t.Data[k+1].Local(); rows != nil && t.err() == nil {
				t.Solver.Prepare(rows)
			}
		})
	})
	var r result
	var estimate refined
	var alone *targetAlone
	t.concurrently(func() {
		if e.Options.Method == core.MethodTN {
			r, estimate = t.truncatedNorm()
			return
		}
		var chosen *cvResult
		r, chosen = t.fitRival()
		estimate = t.refine(chosen)
	}, func() { alone = own.refineAlone() })
	t.report("refining", 0.8)
	if e.Options.Intervals > 0 { // debiasing needs a sparse estimate
		r.intervals = t.intervals(t.shrinkIntercept(estimate.cvResult, r.members), r.fits)
	}
	sources := r.members
	if t.blends() && e.Options.Method == core.MethodTN && !isFixed(e.Options.Tau) {
		sources = t.allSources()
	}
	var final outcome
	by := t // whose scales the estimate has
	if alone != nil && len(sources) == 0 && (t.blends() || e.refinement() == core.RefineAuto) && !isFixed(e.Options.Lambda) {
		estimate, final, by = alone.refined, alone.final(e.Factor), alone.tuner // no source has then any part in the model
	} else {
		estimate = t.complete(estimate, sources)
		if final = t.finish(estimate); t.blends() {
			r.weights = estimate.weights
		}
	}
	r.final, r.refinement, r.refined = final.estimate, estimate.kind, estimate.parameters
	r.include(final.solution)
	r.warnings = append(t.foldWarnings(), estimate.warnings...)
	if len(t.folds) > 0 {
		r.validation = t.validation(estimate.cvResult)
		r.validation.Final = t.reportedLoss(estimate.cvResult)
		r.validation.TargetAlone = r.validation.Final
		by.describeHeldOut(r.validation, estimate.cvResult)
		if alone != nil {
			r.validation.TargetAlone = alone.tuner.reportedLoss(alone.cvResult)
			r.validation.Gain = t.gain(estimate.cvResult, alone.tuner, alone.cvResult)
		}
		lone := len(r.members) == 1 && alone != nil && !isFixed(e.Options.Lambda)
		if e.Options.Contributions && (!lone || len(sources) > 1) {
			r.contributions = t.contributions(r.with(r.members), sources, estimate.cvResult)
		} else if lone {
			r.contributions = map[int]*core.Loss{r.members[0]: new(*r.validation.Gain)}
		}
	}
	return r
}

// complete blends a sparse estimate, and shrinks its intercept toward those of the sources that then count.
func (t *tuner) complete(sparse refined, sources []int) refined {
	r := t.blend(sparse, sources)
	r.cvResult = t.shrinkIntercept(r.cvResult, t.sourcesWhere(func(k int) bool { return r.weights[k] > 0 }))
	return r
}

// truncatedNorm fits the truncated-norm estimator, tuning whatever the options leave open. It selects no source unless
// the fit with them has more weight than the target alone, but a blend keeps both fits.
func (t *tuner) truncatedNorm() (r result, estimate refined) {
	tuned, alone := t.choose(t.givenSetting())
	chosen, other := tuned, t.withoutSources
	if alone >= 0.5 {
		chosen, other, alone = t.withoutSources(), func() *cvResult { return tuned }, 1-alone
	}
	t.report("fitting", 0.6)
	t.concurrently(func() { // one long solve, during which the folds are refined
		if isFixed(t.Options.Tau) {
			r.setting, r.selection = chosen.setting, t.iterate(t.whole(), chosen.setting, chosen.warm())
		} else {
			r.setting, r.selection = t.fixedPoint(chosen.setting, chosen.warm())
		}
	}, func() {
		if !chosen.iterated {
			estimate = t.refine(chosen)
		}
	})
	if chosen.iterated { // refinements need the same sources in every fold
		chosen = t.tryFused(r.with(r.members), chosen)
		estimate = t.refine(chosen)
	}
	chosen.finish(fusedOutcome(r.fused))
	if alone > 0 && t.blends() && len(tuned.sources) > 0 {
		estimate = t.mix(estimate, t.refine(other()), alone)
	}
	return r, estimate
}

// refinement returns the one that the options ask for, or their default.
func (e *engine) refinement() core.Refinement {
	switch o := e.Options; {
	case o.Dense:
		return core.RefineBlend
	case o.Refine != "":
		return o.Refine
	case o.Method == core.MethodGLMTrans:
		return core.RefineFineTune
	case o.Method != core.MethodTN || e.allFixed():
		return core.RefineNone
	}
	return core.RefineAuto
}

// givenSetting returns the fixed parameters, with zero for the others.
func (e *engine) givenSetting() setting {
	var s setting
	s.lambda, _ = e.Options.Lambda.Value()
	s.lambdaQ, _ = e.Options.LambdaQ.Value()
	s.tau, _ = e.Options.Tau.Value()
	return s
}

// allFixed reports whether every parameter that matters is fixed.
func (e *engine) allFixed() bool {
	o := e.Options
	return isFixed(o.Lambda) && (len(e.Data) == 1 || isFixed(o.Tau) && !e.tunesLambdaQ(e.allSources()))
}

// tunesLambdaQ reports whether any of the sources uses a λq that is to be tuned.
func (e *engine) tunesLambdaQ(sources []int) bool {
	return !isFixed(e.Options.LambdaQ) && slices.ContainsFunc(sources, func(k int) bool { return !isFixed(e.LambdaQ[k]) })
}

func isFixed(p core.Param) bool {
	_, fixed := p.Value()
	return fixed
}

// intervals debiases a result's estimates on the rows that each of them was not fitted to.
func (t *tuner) intervals(final *cvResult, fits []problem.Fit) *core.Intervals {
	if len(t.folds) == 0 {
		t.stop(fmt.Errorf("confidence intervals need rows to be held out: %s", t.foldWarnings()[0]))
	}
	t.report("computing intervals", 0.9)
	if t.err() != nil {
		return nil
	}
	folds := make([]debias.Fold, len(t.folds))
	for f := range folds {
		folds[f] = debias.Fold{Estimate: final.outcomes[f].estimate, Held: t.folds[f].Split.Test}
	}
	intervals, err := debias.Intervals(t.ctx, t.Study, fits, folds)
	if err != nil {
		t.stop(err)
	}
	return intervals
}
