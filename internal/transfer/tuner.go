package transfer

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/transfer/tuning"
)

// tuner compares estimates by their loss on held-out rows of the target.
type tuner struct {
	*engine
	folds  []*problem.Data
	unseen problem.Unseen

	// noise is, for each dataset, the λ that pure noise would need to give an all-zero fit, if the noise were
	// as large as the whole variation of the response. It follows the data's units, the norm and the features' correlations.
	noise []float64

	null  *cvResult // no features
	alone *cvResult // no sources, with λ tuned

	mu    sync.Mutex
	curve []core.CurvePoint
}

func newTuner(e *engine) *tuner {
	t := &tuner{engine: e, unseen: e.Unseen()}
	// Rows that could not be held out are those that matter, unless they are only too early.
	if folds, skipped := e.Target.CrossValidation(e.Options.Folds, e.Options.Folds, e.Random(problem.FoldStream)); !skipped || e.Members[0].TimeOrder != nil {
		t.folds = folds
	}
	t.noise = make([]float64, len(t.Data))
	t.each(len(t.Data), func(k int) { t.noise[k] = t.Data[k].NoiseLevel() })
	return t
}

// fitAlone cross-validates the null model and the target without sources, which all later steps compare with.
// If tuned is not nil, it has found λ under the target's own scales.
func (t *tuner) fitAlone(tuned *tuner) {
	t.report("fitting the target alone", 0)
	t.null = t.try(setting{}, nil, func(v sample, _ *problem.Solution) outcome {
		return outcome{estimate: problem.Fit{Intercept: v.target.Null}}
	})
	largest := t.Target.LargestLambda()
	if tuned != nil && tuned.noise[0] > 0 {
		s := setting{lambda: problem.RoundTo(tuned.alone.lambda*t.noise[0]/tuned.noise[0], 9)}
		t.alone, t.curve = t.try(s, nil, t.fusedEstimator(s)), slices.Clone(tuned.curve)
		return
	}
	t.alone = t.path(largest, func(lambda float64, from *cvResult) *cvResult {
		return t.tryFused(setting{lambda: lambda}, from)
	})
	if t.Target.Events().Count < t.Options.Folds && t.alone.ZScore(t.null.Score) < tuning.ClearEvidence {
		t.alone = t.try(setting{lambda: largest}, nil, t.fusedEstimator(setting{lambda: largest}))
	}
}

// foldWarnings tells of a target that is too small, or has too few events, for held-out losses to mean much.
func (t *tuner) foldWarnings() []string {
	events, what := t.Target.Events().Count, t.Target.Events().Kind
	switch {
	case events == 1:
		return []string{"the target has only one row " + what + ", which cannot be held out, so nothing was validated, " +
			"and the target by itself gives only the null model: it needs more such rows"}
	case t.unseen.Warning != "" && (len(t.folds) > 0 || t.Members[0].TimeOrder == nil):
		return []string{t.unseen.Warning}
	case t.unseen.Warning != "":
		return []string{t.unseen.Warning + "; no fold was left, so nothing was validated"}
	case len(t.folds) == 0 && t.Target.Splitter.Units() != nil:
		return []string{"no groups or times of the target could be held out and leave enough to fit, so nothing was validated: it needs more of them"}
	case len(t.folds) == 0:
		return []string{"the target has too few rows to hold any out, so nothing was validated"}
	case events < t.Options.Folds:
		return []string{fmt.Sprintf("the target has only %d rows %s, fewer than the folds, so the held-out loss means little: "+
			"it needs more such rows", events, what)}
	}
	for _, fold := range t.folds {
		if held, all := len(fold.Split.Test), t.Target.UsedRows; t.Members[0].KeepTogether != nil && 4*held > 3*all {
			return []string{fmt.Sprintf("%d of the target's %d rows are held out together, which leaves too few to fit, so the held-out loss "+
				"means little: check which rows are kept together", held, all)}
		}
	}
	return nil
}

// outcome is what an estimator makes of one sample.
type outcome struct {
	estimate problem.Fit       // for the target
	solution *problem.Solution // of the last convex problem
	fused    *problem.Solution // of the last one that had the sources
	chosen   *setting          // of fused, if the estimator chose among several
}

// estimator estimates the target's model from a sample, starting from a nearby solution.
type estimator func(v sample, from *problem.Solution) outcome

// cvResult is the cross-validation result of an estimator at one setting.
type cvResult struct {
	setting
	cv.Score
	estimator estimator
	iterated  bool      // each fold selected its own sources
	outcomes  []outcome // of each fold
	whole     *outcome  // once it has been run on the whole target
}

// on returns the result's outcome for a sample. For the whole target, it is computed on first use.
func (c *cvResult) on(v sample) outcome {
	if v.index >= 0 {
		return c.outcomes[v.index]
	}
	if v.index == otherRows {
		return v.complete(c.estimator(v, nil))
	}
	if c.whole == nil {
		c.finish(c.estimator(v, c.warm()))
	}
	return v.complete(*c.whole)
}

// complete makes an outcome's estimate ready for new rows.
func (v sample) complete(o outcome) outcome {
	o.estimate = v.target.Complete(o.estimate)
	return o
}

func (c *cvResult) finish(whole outcome) { c.whole = &whole }

// solutionOf returns the result's solution on a fold, or nil if there is no result.
func (c *cvResult) solutionOf(fold int) *problem.Solution {
	if c == nil {
		return nil
	}
	return c.outcomes[fold].solution
}

// warm returns a solution from which to start on the whole target.
func (c *cvResult) warm() *problem.Solution {
	if len(c.outcomes) == 0 {
		return nil
	}
	return c.outcomes[0].solution
}

// try runs an estimator on every fold. Each fold starts from its own solution in an earlier
// result, never from another fold's, which has seen its held-out rows. A problem.Follower
// also learns from the first fold how the sources have moved since.
func (t *tuner) try(s setting, from *cvResult, r estimator) *cvResult {
	return t.tryFollowing(t.follower(len(t.folds) > 0 && standApart(from.solutionOf(0))), s, from, r)
}

// tryFollowing is try with the given follower, which may be nil.
func (t *tuner) tryFollowing(follower problem.Follower, s setting, from *cvResult, r estimator) *cvResult {
	target := t.Target
	c := &cvResult{setting: s, estimator: r, outcomes: make([]outcome, len(t.folds))}
	predictions := make([][]float64, len(t.folds))
	fit := func(f int, start *problem.Solution) {
		v := sample{index: f, target: t.folds[f], stopRule: t.rough}
		c.outcomes[f] = v.complete(r(v, start))
		predictions[f] = target.Predict(c.outcomes[f].estimate)
	}
	if follower != nil && from != nil && len(s.sources) > 0 && len(t.folds) > 0 {
		fit(0, from.solutionOf(0))
		t.each(len(t.folds)-1, func(f int) {
			fit(f+1, follower.Follow(from.solutionOf(f+1), from.solutionOf(0), c.solutionOf(0)))
		})
	} else {
		t.each(len(t.folds), func(f int) { fit(f, from.solutionOf(f)) })
	}
	c.Score = target.NewScore()
	for f, fold := range t.folds {
		for at, deviance := range target.Deviances(predictions[f], fold.Split.Test) {
			i := fold.Split.Test[at]
			c.Deviance[i], c.Weight[i] = deviance, target.Weight[i]
		}
	}
	return c
}

// tryFused tries the convex problem with the setting's sources.
func (t *tuner) tryFused(s setting, from *cvResult) *cvResult {
	return t.record(t.try(s, from, t.fusedEstimator(s)))
}

// challenge is tryFused for a setting that is far from the best result, costly, and seldom better. It first solves
// to a looser tolerance, and goes on only if that gives some evidence of a gain.
func (t *tuner) challenge(s setting, best *cvResult) *cvResult {
	const slack, loosest = 20, 0.02
	glance := t.tryFollowing(t.follower(true), s, best, func(v sample, from *problem.Solution) outcome {
		limit := v.stopRule(s.lambda)
		limit.tol = min(slack*limit.tol, loosest)
		return fusedOutcome(t.solve(t.fusedProblem(v.target, s), limit, from))
	})
	if glance.ZScore(best.Score) > tuning.SomeEvidence {
		return t.tryFused(s, glance)
	}
	return t.record(glance)
}

func (t *tuner) fusedEstimator(s setting) estimator {
	return func(v sample, from *problem.Solution) outcome {
		return fusedOutcome(t.solve(t.fusedProblem(v.target, s), v.stopRule(s.lambda), from))
	}
}

// tryIteration tries the whole DC iteration at the setting's τ.
func (t *tuner) tryIteration(s setting, from *cvResult) *cvResult {
	c := t.try(s, from, func(v sample, from *problem.Solution) outcome {
		return fusedOutcome(t.iterate(v, s, from).fused)
	})
	c.iterated = true
	return t.record(c)
}

func fusedOutcome(s *problem.Solution) outcome {
	return outcome{estimate: s.Fits[0], solution: s, fused: s}
}

// record adds a result to the tuning curve.
func (t *tuner) record(c *cvResult) *cvResult {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.curve = append(t.curve, core.CurvePoint{
		Sources: len(c.sources), Lambda: c.lambda, LambdaQ: c.lambdaQ, Loss: c.Summary(),
	})
	return c
}

// validation returns the held-out losses, with final's as the model's.
func (t *tuner) validation(final *cvResult) *core.Validation {
	slices.SortFunc(t.curve, func(a, b core.CurvePoint) int {
		return cmp.Or(a.Sources-b.Sources, cmp.Compare(a.LambdaQ, b.LambdaQ), cmp.Compare(a.Lambda, b.Lambda), cmp.Compare(a.Loss.Mean, b.Loss.Mean))
	})
	given := t.Members[0]
	return &core.Validation{
		Folds: len(t.folds), Repeats: 1, Final: final.Summary(), Curve: t.curve,
		KeptTogether: given.KeepTogether != nil, TimeOrdered: given.TimeOrder != nil,
	}
}

// heldOutRows returns how many independent rows the folds' test rows are worth.
func (t *tuner) heldOutRows() (rows float64) {
	for _, fold := range t.folds {
		rows += float64(len(fold.Split.Test))
	}
	return rows / t.Target.DesignEffect
}
