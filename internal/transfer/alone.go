package transfer

import (
	"slices"

	"github.com/kindred/kindred/core"
)

// targetAlone is the fit that the target would get if no source were given. Its features have their own scales.
type targetAlone struct {
	refined
	tuner *tuner
}

// tuneTargetAlone returns the tuner of that fit, with λ tuned, or nil if this fit is that one, or has failed.
func (t *tuner) tuneTargetAlone() *tuner {
	if len(t.Data) == 1 && !isFixed(t.Options.Lambda) {
		return nil
	}
	study, err := t.TargetAlone(t.ctx)
	if err != nil {
		t.stop(err)
		return nil
	}
	study.Options.Lambda, study.Options.Progress = core.Param{}, nil
	alone := newTuner(&engine{Study: study, ctx: t.ctx, stop: t.stop})
	alone.fitAlone(nil)
	return alone
}

// refineAlone completes the fit of such a tuner, which may be nil.
func (t *tuner) refineAlone() *targetAlone {
	if t == nil {
		return nil
	}
	return &targetAlone{t.blend(t.refine(t.withoutSources()), nil), t}
}

// final fits the whole target, and returns the estimate for features that are multiplied by factor.
func (a *targetAlone) final(factor []float64) outcome {
	o := a.tuner.finish(a.refined)
	coef := &o.estimate.Coef
	coef.Value = slices.Clone(coef.Value)
	for at := range coef.Value {
		if j := coef.Position(at); factor[j] > 0 {
			coef.Value[at] *= a.tuner.Factor[j] / factor[j]
		}
	}
	return o
}
