// Package transfer selects sources, tunes parameters and refines the estimate,
// for any norm, through problem.Solver.
package transfer

import (
	"cmp"
	"context"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
)

// Fit returns the model for a study.
func Fit(ctx context.Context, study *problem.Study, solver problem.Solver) (*core.Model, error) {
	e := newEngine(ctx, study, solver)
	defer e.stop(nil)
	result := e.truncatedNorm()
	if err := cmp.Or(ctx.Err(), e.err()); err != nil {
		return nil, err
	}
	model := e.model(result)
	e.report("done", 1)
	return model, nil
}

// result is a finished fit, for standardized features.
type result struct {
	setting
	selection

	final      problem.Fit
	refinement core.Refinement
	validation *core.Validation
	warnings   []string
}

// truncatedNorm fits the truncated-norm estimator, tuning whatever the options leave open.
func (e *engine) truncatedNorm() result {
	given := e.givenSetting()
	if e.nothingToTune() {
		e.report("fitting", 0)
		s := e.iterate(e.whole(), given, nil)
		return result{setting: given, selection: s, final: s.fits[0], refinement: core.RefineNone}
	}
	t := newTuner(e)
	chosen := t.choose(given)
	e.report("fitting", 0.6)
	r := result{setting: chosen.setting}
	if isFixed(e.Options.Tau) {
		r.selection = e.iterate(e.whole(), r.setting, chosen.warm())
	} else {
		r.setting, r.selection = t.settle(r.setting, chosen.warm())
	}
	if chosen.iterated || !slices.Equal(r.members, chosen.sources) { // refinements need the same sources in every fold
		chosen = t.tryFused(r.with(r.members), chosen)
	}
	chosen.finish(outcome{r.fused, r.fits[0]})
	t.refine(&r, chosen)
	return r
}

// givenSetting returns the fixed parameters, with zero for the others.
func (e *engine) givenSetting() setting {
	var s setting
	s.lambda, _ = e.Options.Lambda.Value()
	s.lambdaQ, _ = e.Options.LambdaQ.Value()
	s.tau, _ = e.Options.Tau.Value()
	return s
}

// nothingToTune reports whether every parameter that matters is fixed, and no refinement is asked for.
func (e *engine) nothingToTune() bool {
	o := e.Options
	settled := isFixed(o.Lambda) && (len(e.Data) == 1 || isFixed(o.Tau) && !e.tunesLambdaQ(e.allSources()))
	return settled && (o.Refine == "" || o.Refine == core.RefineNone)
}

// tunesLambdaQ reports whether any of the sources uses a λq that is to be tuned.
func (e *engine) tunesLambdaQ(sources []int) bool {
	return !isFixed(e.Options.LambdaQ) && slices.ContainsFunc(sources, func(k int) bool { return !isFixed(e.Data[k].LambdaQ) })
}

func isFixed(p core.Param) bool {
	_, fixed := p.Value()
	return fixed
}
