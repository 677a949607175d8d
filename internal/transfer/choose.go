package transfer

import (
	"math"

	"github.com/kindred/kindred/internal/transfer/tuning"
)

// choose returns the best result of the parameters and sources that the options leave open, and
// the weight that the target's own fit deserves beside it.
func (t *tuner) choose(given setting) (best *cvResult, alone float64) {
	switch {
	case len(t.Data) == 1 || isFixed(t.Options.Tau) && given.tau == 0:
		return t.withoutSources(), 0
	case math.IsInf(given.tau, 1):
		return t.tune(t.allSources(), t.alone), 0
	case isFixed(t.Options.Tau):
		return t.improve(t.tryIteration(t.initialSetting(t.allSources()), nil), t.tryIteration), 0
	}
	t.report("screening the sources", 0.1)
	sources, alignment := t.screen()
	t.report("tuning", 0.15)
	// Smaller sets are not compared: they differ by less than the noise, and useful sources would be lost by chance.
	// The weights are equal where the target alone leads by as much as the sources' mean fit points its way.
	best = t.tune(sources, t.alone)
	lead := t.withoutSources().ZScore(best.Score) - min(max(alignment, 0), tuning.ClearEvidence)
	return best, asShare(0.5 + lead/tuning.ClearEvidence)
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
	start := t.tryLoose(t.tryFused(t.initialSetting(sources), from), t.challenge)
	if t.blends() && t.Target.UsedRows < tuning.SearchRows && start.Mean() < t.alone.Mean() {
		return start
	}
	return t.improve(start, t.tryFused)
}

// tryLoose chooses where to start a search: at the result near pooling, or at the smaller λq for which Σ n_k λq is
// tuning.LooseShare of the target's noise level. Between the two the loss may be flat, with nothing for a local
// search to follow.
func (t *tuner) tryLoose(pooled *cvResult, try func(s setting, from *cvResult) *cvResult) *cvResult {
	if !t.tunesLambdaQ(pooled.sources) {
		return pooled
	}
	var size float64
	for _, k := range pooled.sources {
		size += t.Data[k].Size
	}
	s := pooled.setting
	s.lambdaQ = min(s.lambdaQ, tuning.LooseShare*t.pooledNoise(t.alone, 0)*t.Target.Size/size)
	if loose := try(s, pooled); loose.ZScore(pooled.Score) > tuning.ClearEvidence {
		return loose
	}
	return pooled
}
