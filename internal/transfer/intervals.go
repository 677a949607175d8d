package transfer

import (
	"errors"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/transfer/debias"
)

// intervals debiases a trial's estimates on the rows that each of them was not fitted to.
func (t *tuner) intervals(final *trial, fits []problem.Fit) *core.Intervals {
	if len(t.folds) == 0 {
		t.stop(errors.New("the target has too few rows for confidence intervals"))
	}
	if t.report("computing intervals", 0.9); t.err() != nil {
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
