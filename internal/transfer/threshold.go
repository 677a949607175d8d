package transfer

import (
	"cmp"
	"math"
	"slices"

	"github.com/kindred/kindred/internal/problem"
)

// fixedPoint fits the chosen sources to the whole target, and finds a τ that makes them a fixed point of the
// DC iteration. There is none if a member lies farther from the target than some other source.
func (t *tuner) fixedPoint(s setting, from *problem.Solution) (setting, selection) {
	state := t.selectSources(t.whole(), s, from)
	var separated bool
	if s.tau, separated = t.threshold(s, state); !separated {
		rough := sample{index: otherRows, target: t.Target, stopRule: t.rough}
		low, high := gap(state.distances, s.sources)
		state.unreachable = low >= high || !slices.Equal(t.iterate(rough, s, state.fused).members, s.sources)
	}
	return s, state
}

// threshold returns a τ between the members' distances and the other sources'. Where it
// can, it also separates them at the DC iteration's start, so that a fit with the reported
// parameters fixed comes to the same end.
func (t *tuner) threshold(s setting, state selection) (tau float64, separated bool) {
	if len(s.sources) == 0 {
		return 0, true
	}
	low, high := gap(state.distances, s.sources)
	if low >= high {
		return cmp.Or(roundWithin(1.01*low, 1.1*low), math.Inf(1)), false
	}
	start := slices.Clone(state.fits)
	own := append([]int{0}, s.sources...)
	t.each(len(own), func(i int) { start[own[i]] = t.ownFit(own[i], s.lambda, t.rough(s.lambda)).Fits[0] })
	distances := make([]float64, len(start))
	for k, fit := range start {
		distances[k] = t.distance(fit, start[0])
	}
	startLow, startHigh := gap(distances, s.sources)
	if startHigh > low {
		high = min(high, startHigh)
	}
	switch {
	case math.IsInf(high, 1) && max(low, startLow) == 0:
		return high, true
	case math.IsInf(high, 1):
		low = max(low, startLow)
		high = 2 * low
	case startLow < high:
		low = max(low, startLow)
	default: // as many members as can be start within τ, and draw the target toward the rest
		low = max(low, 0.95*high)
	}
	return roundWithin(low+(high-low)/4, high-(high-low)/4), startLow <= low && high <= startHigh
}

// gap returns the largest distance among the members, and the least among the other sources.
func gap(distances []float64, members []int) (low, high float64) {
	high = math.Inf(1)
	for k := 1; k < len(distances); k++ {
		if slices.Contains(members, k) {
			low = max(low, distances[k])
		} else {
			high = min(high, distances[k])
		}
	}
	return low, high
}

// roundWithin returns the number in [low, high] with the fewest digits that is nearest
// their middle. It reads well, and round-off in the bounds does not show in it.
func roundWithin(low, high float64) float64 {
	middle := (low + high) / 2
	for digits := 1; digits < 17; digits++ {
		if short := problem.RoundTo(middle, digits); low <= short && short <= high {
			return short
		}
	}
	return middle
}
