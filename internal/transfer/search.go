package transfer

import (
	"math"

	"github.com/kindred/kindred/internal/transfer/tuning"
)

const (
	// pathLength reaches 1e-6 of the largest λ, for data with almost no noise.
	pathLength = 40

	// patience is how many λs in a row may fail to improve on the best.
	patience = 2
)

// path tries falling λs from largest on, and returns the best.
func (t *tuner) path(largest float64, try func(lambda float64, from *cvResult) *cvResult) *cvResult {
	best := try(largest, nil)
	first, last, failures, least := best, best, 0, t.leastLambda()
	for step := 1; step < pathLength && failures < patience && largest > 0; step++ {
		lambda := largest * math.Pow(tuning.PathStep, -float64(step))
		if lambda < least {
			break
		}
		last = try(lambda, last)
		switch {
		case last.Mean() < best.Mean()-best.Tie():
			best, failures = last, 0
		case best == first && last.Mean() < first.Mean()+first.Tie() && step < pathLength/4:
			// Nothing has entered yet.
		case step > 2: // the first few features may do nothing without the next
			failures++
		}
	}
	return best
}

// improve searches over the parameters that are not fixed, one step at a time: λq down, and then λ up or down.
// Less penalty follows the target's rows more closely. That takes more evidence, because
// held-out rows resemble the rest of the target more than new rows will.
func (t *tuner) improve(best *cvResult, try func(s setting, from *cvResult) *cvResult) *cvResult {
	walk := func(lambdaStep, lambdaQStep, evidence float64) (moved bool) {
		for range pathLength {
			s := best.setting
			s.lambda, s.lambdaQ = s.lambda*lambdaStep, s.lambdaQ*lambdaQStep
			c := try(s, best)
			if !(c.ZScore(best.Score) > evidence) {
				break
			}
			best, moved = c, true
		}
		return moved
	}
	if t.tunesLambdaQ(best.sources) {
		walk(1, 0.5, tuning.ClearEvidence)
	}
	if !isFixed(t.Options.Lambda) && !walk(tuning.PathStep, 1, tuning.SomeEvidence) {
		walk(1/tuning.PathStep, 1, tuning.ClearEvidence)
	}
	return best
}
