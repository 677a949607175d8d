package transfer

import (
	"slices"

	"github.com/kindred/kindred/core"
)

// gain returns by how much a result's reported loss is below that of another tuner's on the same folds, with the
// standard error of their paired differences.
func (t *tuner) gain(c *cvResult, other *tuner, over *cvResult) *core.Loss {
	gain := c.Gain(over.Score)
	gain.Mean = other.reportedLoss(over).Mean - t.reportedLoss(c).Mean
	return &gain
}

// contributions returns, for each of a setting's sources, the final result's gain over the same steps without that source.
// The search for λ and λq is not repeated: λ follows the noise in the rows that remain.
func (t *tuner) contributions(s setting, blended []int, final *cvResult) map[int]*core.Loss {
	t.report("leaving out each source", 0.9)
	noise := func(sources []int) float64 { return t.pooledNoise(t.alone, append([]int{0}, sources...)...) }
	gains, all := make([]*core.Loss, len(s.sources)), t.try(s, nil, t.fusedEstimator(s))
	t.each(len(gains), func(at int) {
		without := s.with(slices.Delete(slices.Clone(s.sources), at, at+1))
		if !isFixed(t.Options.Lambda) && noise(s.sources) > 0 {
			without.lambda *= noise(without.sources) / noise(s.sources)
		}
		sparse := t.refine(t.tryFollowing(nil, without, all, t.fusedEstimator(without)))
		gains[at] = t.gain(final, t, t.complete(sparse, slices.DeleteFunc(slices.Clone(blended), func(k int) bool { return k == s.sources[at] })).cvResult)
	})
	bySource := map[int]*core.Loss{}
	for at, k := range s.sources {
		bySource[k] = gains[at]
	}
	return bySource
}
