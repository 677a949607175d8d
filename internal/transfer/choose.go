package transfer

import (
	"math"
)

// choose returns the best trial of the parameters and sources that the options leave open.
func (t *tuner) choose(given setting) *trial {
	switch {
	case len(t.Data) == 1 || isFixed(t.Options.Tau) && given.tau == 0:
		return t.withoutSources()
	case math.IsInf(given.tau, 1):
		return t.tune(t.allSources(), t.alone)
	case isFixed(t.Options.Tau):
		return t.improve(t.tryIteration(t.anchor(t.allSources()), nil), t.tryIteration)
	}
	return t.chooseSources()
}

// withoutSources returns the trial of the target alone, at the fixed λ if there is one.
func (t *tuner) withoutSources() *trial {
	s := t.givenSetting()
	if isFixed(t.Options.Lambda) {
		return t.tryFused(s, t.alone)
	}
	c := *t.alone
	c.lambdaQ = s.lambdaQ
	return &c
}

// tune returns the best trial for the given sources.
func (t *tuner) tune(sources []int, from *trial) *trial {
	if len(sources) == 0 {
		return t.withoutSources()
	}
	t.calibrate(sources)
	return t.improve(t.tryAnchors(sources, from, t.tryFused), t.tryFused)
}

// tryAnchors chooses where to start a search: near pooling, or at the λq where the sources together
// hold the target only as hard as its noise pulls. Between the two the loss may be flat, with
// nothing for small steps to follow. The second is slow to solve, so it is tried only if
// fine-tuning, which is quick, suggests that the target wants to break away.
func (t *tuner) tryAnchors(sources []int, from *trial, try func(s setting, from *trial) *trial) *trial {
	pooled := try(t.anchor(sources), from)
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

// chooseSources takes the sources that the screen trusts, unless another set is clearly better
// on held-out rows. The set with the least held-out loss would be a poor choice: sets differ
// by less than the noise, and useful sources would be lost by chance.
func (t *tuner) chooseSources() *trial {
	t.report("screening the sources", 0.1)
	trusted, rivals := t.screen()
	t.report("tuning", 0.15)
	favourite := t.tune(trusted, t.alone)
	t.report("comparing sets of sources", 0.4)
	trials := make([]*trial, len(rivals))
	t.each(len(rivals), func(i int) { trials[i] = t.tryLike(favourite, rivals[i].sources) })
	best := favourite
	for i, c := range trials {
		if c.ZScore(favourite.Score) > rivals[i].needs && (best == favourite || c.Mean() < best.Mean()) {
			best = c
		}
	}
	if best == favourite || len(best.sources) == 0 {
		return best
	}
	return t.improve(best, t.tryFused)
}

// tryLike tries other sources at parameters as far from their anchor as a tuned trial's are from its own.
// A larger set stays near pooling, since what is in question is whether the added sources are alike.
func (t *tuner) tryLike(tuned *trial, sources []int) *trial {
	if len(sources) == 0 {
		return t.withoutSources()
	}
	s := t.anchor(sources)
	if len(tuned.sources) > 0 {
		was := t.anchor(tuned.sources)
		if !isFixed(t.Options.Lambda) && was.lambda > 0 {
			s.lambda *= tuned.lambda / was.lambda
		}
		if len(sources) <= len(tuned.sources) && t.tunesLambdaQ(tuned.sources) && was.lambdaQ > 0 {
			s.lambdaQ *= tuned.lambdaQ / was.lambdaQ
		}
	}
	return t.tryFused(s, tuned)
}
