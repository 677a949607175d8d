package transfer

import (
	"math"
	"slices"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
)

// choose returns the best result of the parameters and sources that the options leave open.
func (t *tuner) choose(given setting) *cvResult {
	switch {
	case len(t.Data) == 1 || isFixed(t.Options.Tau) && given.tau == 0:
		return t.withoutSources()
	case math.IsInf(given.tau, 1):
		return t.tune(t.allSources(), t.alone)
	case isFixed(t.Options.Tau):
		return t.improve(t.tryIteration(t.initialSetting(t.allSources()), nil), t.tryIteration)
	}
	return t.chooseSources()
}

// withoutSources returns the result of the target alone, at the fixed λ if there is one.
func (t *tuner) withoutSources() *cvResult {
	s := t.givenSetting()
	if isFixed(t.Options.Lambda) {
		return t.tryFused(s, t.alone)
	}
	c := *t.alone
	c.lambdaQ = s.lambdaQ
	return &c
}

// tune returns the best result for the given sources.
func (t *tuner) tune(sources []int, from *cvResult) *cvResult {
	if len(sources) == 0 {
		return t.withoutSources()
	}
	t.calibrate(sources)
	return t.improve(t.tryStarts(sources, from, t.tryFused), t.tryFused)
}

// tryStarts chooses where to start a search: near pooling, or at the smaller λq for which Σ n_k λq is
// looseShare of the target's noise level. Between the two the loss may be flat, with nothing for a local
// search to follow. The second is slow to solve, so it is tried only if fine-tuning, which is quick,
// improves on pooling.
func (t *tuner) tryStarts(sources []int, from *cvResult, try func(s setting, from *cvResult) *cvResult) *cvResult {
	pooled := try(t.initialSetting(sources), from)
	if !t.tunesLambdaQ(sources) || t.fineTune(pooled).ZScore(pooled.Score) < 0.5 {
		return pooled
	}
	var size float64
	for _, k := range sources {
		size += t.Data[k].Size
	}
	s := pooled.setting
	s.lambdaQ = min(s.lambdaQ/4, looseShare*t.pooledNoise(0)*t.Target.Size/size)
	if loose := try(s, pooled); loose.ZScore(pooled.Score) > 1.5 {
		return loose
	}
	return pooled
}

// chooseSources takes the screened sources, unless a candidate set beats them on held-out rows by
// more than its minZ. The set with the least held-out loss would be a poor choice: sets differ
// by less than the noise, and useful sources would be lost by chance.
func (t *tuner) chooseSources() *cvResult {
	t.report("screening the sources", 0.1)
	screened, candidates := t.screen()
	t.report("tuning", 0.15)
	incumbent := t.tune(screened, t.alone)
	t.report("comparing sets of sources", 0.4)
	results := make([]*cvResult, len(candidates))
	t.each(len(candidates), func(i int) { results[i] = t.tryScaled(incumbent, candidates[i].sources) })
	best := incumbent
	for i, c := range results {
		if c.ZScore(incumbent.Score) > candidates[i].minZ && (best == incumbent || c.Mean() < best.Mean()) {
			best = c
		}
	}
	if best == incumbent || len(best.sources) == 0 {
		return best
	}
	return t.improve(best, t.tryFused)
}

// tryScaled tries other sources, with their initial λ and λq multiplied by the factors that tuning found for tuned.
// A larger set stays near pooling, since what is in question is whether the added sources are alike.
func (t *tuner) tryScaled(tuned *cvResult, sources []int) *cvResult {
	if len(sources) == 0 {
		return t.withoutSources()
	}
	s := t.initialSetting(sources)
	if len(tuned.sources) > 0 {
		was := t.initialSetting(tuned.sources)
		if !isFixed(t.Options.Lambda) && was.lambda > 0 {
			s.lambda *= tuned.lambda / was.lambda
		}
		if len(sources) <= len(tuned.sources) && t.tunesLambdaQ(tuned.sources) && was.lambdaQ > 0 {
			s.lambdaQ *= tuned.lambdaQ / was.lambdaQ
		}
	}
	return t.tryFused(s, tuned)
}

// calibrationParts holds out a fifth of the rows.
const calibrationParts = 5

var calibrationMoves = []move{{logOffset{0.5, 0}, 0.5}, {logOffset{-0.5, 0}, 0.5}}

// calibrate sets t.share, the fraction of the noise level at which initialSetting puts λ. The best
// fraction depends on how sparse the signal is, which a small target cannot tell but the sources can,
// so it is chosen on one split that holds out rows of every dataset.
func (t *tuner) calibrate(sources []int) {
	initial := t.initialSetting(sources)
	if isFixed(t.Options.Lambda) || initial.lambda == 0 {
		return
	}
	initial.lambda *= math.Sqrt(calibrationParts / (calibrationParts - 1.0)) // for the fewer rows
	try, done := t.onAllRows(sources, calibrationParts, 1)
	defer done()
	t.share *= t.search(try(initial, nil), calibrationMoves, try).lambda / initial.lambda
}

// onAllRows deals the rows of the target and of each source into parts, and returns a function
// that tries a setting with each of the first count parts held out. A row is scored with its own
// dataset's coefficients. Such a result has no estimator, and compares only with others of these folds.
// done frees the folds.
func (t *tuner) onAllRows(sources []int, parts, count int) (try func(s setting, from *cvResult) *cvResult, done func()) {
	data := t.fusedProblem(t.Target, setting{sources: sources}).Data
	folds := make([][]problem.Dataset, len(data))
	t.each(len(data), func(k int) { folds[k] = data[k].Folds(parts, count) })
	done = func() {
		for _, fold := range slices.Concat(folds...) {
			fold.Close()
		}
	}
	return func(s setting, from *cvResult) *cvResult {
		c, scores := &cvResult{setting: s, outcomes: make([]outcome, count)}, make([]cv.Score, count*len(data))
		t.each(count, func(f int) {
			p := t.fusedProblem(t.Target, s)
			for k := range data {
				if f < len(folds[k]) { // a dataset that is too small to split stays whole
					p.Data[k] = folds[k][f]
				}
			}
			c.outcomes[f] = fusedOutcome(t.solve(p, t.rough(s.lambda), from.solutionOf(f)))
			t.each(len(data), func(k int) {
				if f < len(folds[k]) {
					scores[f*len(data)+k] = folds[k][f].HeldOut(c.outcomes[f].solution.Fits[k])
				}
			})
		})
		c.Floor = t.Target.NewScore().Floor
		for _, part := range scores {
			c.Deviance, c.Weight = append(c.Deviance, part.Deviance...), append(c.Weight, part.Weight...)
		}
		return c
	}, done
}
