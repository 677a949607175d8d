package compare

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model/heldout"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
)

// outerStream keeps these folds apart from those that a fit draws from the same seed.
const outerStream = 1 << 32

// fold has the target's weights for fitting and for scoring. Each row has weight in at most one.
type fold struct{ train, test []float64 }

// CrossValidate adds a split for each fold of the target, of the kind that a fit makes, by the first arm's Folds and
// Seed. A row that is held out has weight 0, and so no part in filling, standardizing or tuning.
func (c *Comparison) CrossValidate(ctx context.Context, study *prepare.Datasets) error {
	folds, err := c.deal(study.Target)
	if err != nil {
		return study.Explain(err)
	}
	c.Folds = len(folds)
	for _, f := range folds {
		view, err := study.Reweighted(f.train)
		if err != nil {
			return err
		}
		test := view.Target
		test.Weights = f.test
		if err := c.add(ctx, view, test, f.train); err != nil {
			return err
		}
	}
	return nil
}

// deal returns the folds, passing over one without which the target could not be fitted.
func (c *Comparison) deal(target core.Dataset) ([]fold, error) {
	o := c.Results[0].Options
	rng := rand.New(rand.NewPCG(o.Seed, outerStream))
	var folds []fold
	why := "it has fewer than two rows with weight"
	if target.TimeOrder != nil {
		why = "none of its later rows has an earlier one to train on, but for those that it is kept together with"
	} else if target.KeepTogether != nil {
		why = "its rows with weight are all kept together"
	}
	weights := heldout.Weights(target)
	loss := datafit.New(o.Family, datafit.Rows{
		Y: target.Y, Events: target.Events, Ties: o.Ties, Classes: len(o.Classes), Weight: weights, Intercept: !o.NoIntercept,
	})
	splitter := cv.For(loss.Strata(), target.KeepTogether, target.TimeOrder)
	for _, split := range splitter.Split(weights, cmp.Or(o.Folds, 5), rng) {
		f := fold{cv.Only(weights, split.Train), cv.Only(weights, split.Test)}
		train := loss.Reweighted(f.train)
		if events := train.Events(); events.Count == 0 {
			why = events.None
			c.warn("one fold of the target is not scored, because without it " + why)
			continue
		}
		if seen, unseen := datafit.Seen(train, split.Test); unseen != nil && splitter.Units() != nil {
			for _, i := range unseen {
				c.warn(fmt.Sprintf("the target's rows of class %q are not scored in a fold that has few or none of them to train on", o.Classes[int(target.Y[i])]))
			}
			if f.test = cv.Only(weights, seen); seen == nil {
				why = "their classes are not among the rows to train on"
				continue
			}
		}
		folds = append(folds, f)
	}
	if folds == nil {
		return nil, &core.DataError{Dataset: target.Name, Err: fmt.Errorf("no rows of the target can be held out: %s", why)}
	}
	return folds, nil
}
