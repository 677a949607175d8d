package transfer

import "math"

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
	return t.improve(t.tryLoose(t.tryFused(t.initialSetting(sources), from), t.challenge), t.tryFused)
}

// tryLoose chooses where to start a search: at the result near pooling, or at the smaller λq for which Σ n_k λq is
// looseShare of the target's noise level. Between the two the loss may be flat, with nothing for a local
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
	s.lambdaQ = min(s.lambdaQ, looseShare*t.pooledNoise(t.alone, 0)*t.Target.Size/size)
	if loose := try(s, pooled); loose.ZScore(pooled.Score) > clearEvidence {
		return loose
	}
	return pooled
}

// chooseSources takes the screened sources, unless the target alone does clearly better on held-out rows.
// Sources that show no sign of helping must beat it, or come near it if it has found nothing. Smaller sets are not compared: they differ by less
// than the noise, and useful sources would be lost by chance.
func (t *tuner) chooseSources() *cvResult {
	t.report("screening the sources", 0.1)
	sources, aligned := t.screen()
	t.report("tuning", 0.15)
	tuned, alone := t.tune(sources, t.alone), t.withoutSources()
	lead, informative := alone.ZScore(tuned.Score), alone.ZScore(t.null.Score) > someEvidence
	if lead > clearEvidence || !aligned && (lead > someEvidence || informative && alone.Mean() <= tuned.Mean()+tuned.Tie()) {
		return alone
	}
	return tuned
}
