package transfer

import (
	"cmp"
	"math"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// screenShare is the share of its noise level at which a source is fitted for the screen:
// low enough to show its signal, and high enough that overfitting does not pass for a contrast.
const screenShare = 0.5

// candidateSet is a set of sources, and the z-score by which it must beat the screened set to replace it.
type candidateSet struct {
	sources []int
	minZ    float64
}

// ranking orders the sources by how well their own fits predict the target. Every row of
// the target is held out from those fits. The distance between own fits would not do,
// because on real data it mostly measures sample size.
type ranking struct {
	fits   []problem.Fit // of each dataset
	scores []cv.Score    // of each source's fit
	null   cv.Score      // of the model without features
	order  []int         // the sources, best first
	gap    int           // the place in order after the gap with the largest z > 3, or its length
}

func (t *tuner) rank() ranking {
	target := t.Target
	r := ranking{
		fits: make([]problem.Fit, len(t.Data)), scores: make([]cv.Score, len(t.Data)),
		null: target.ScoreOf(matrix.Vector{}), order: t.allSources(),
	}
	t.each(len(t.Data), func(k int) {
		lambda := screenShare * t.pooledNoise(k)
		if k == 0 {
			lambda = t.alone.lambda
		}
		r.fits[k] = t.ownFit(k, lambda, t.rough(lambda)).Fits[0]
		r.scores[k] = target.ScoreOf(r.fits[k].Coef)
	})
	slices.SortStableFunc(r.order, func(a, b int) int { return cmp.Compare(r.scores[a].Mean(), r.scores[b].Mean()) })
	r.gap = len(r.order)
	widest := 3.0
	for at := 1; at < len(r.order); at++ {
		if z := r.scores[r.order[at-1]].ZScore(r.scores[r.order[at]]); z > widest {
			r.gap, widest = at, z
		}
	}
	return r
}

// screen returns the sources that flagHarmful leaves, and about log K other sets worth trying.
func (t *tuner) screen() (screened []int, candidates []candidateSet) {
	r := t.rank()
	harmful := t.flagHarmful(r)
	screened = t.sourcesWhere(func(k int) bool { return !harmful[k] })
	near := r.order[:r.gap]
	add := func(sources []int, minZ float64) {
		sources = slices.Sorted(slices.Values(sources))
		same := func(other candidateSet) bool { return slices.Equal(other.sources, sources) }
		if !slices.Equal(sources, screened) && !slices.ContainsFunc(candidates, same) {
			candidates = append(candidates, candidateSet{sources, minZ})
		}
	}
	// Unless the screened sources' mean fit is aligned with the target, they must beat the target alone.
	var mean matrix.Vector
	for _, k := range screened {
		mean = matrix.Combine(1, mean, 1/float64(len(screened)), r.fits[k].Coef)
	}
	if t.Target.Judge(mean).Alignment > 1.5 {
		add(nil, 2.5)
	} else {
		add(nil, -0.5)
	}
	add(r.order, 2.5)
	if r.gap < len(screened) {
		add(near, 1)
	}
	add(near, 2.5)
	for size := len(screened) / 2; size > 0; size /= 2 {
		add(r.order[:size], 3.0) // the order was taken from the rows that will judge them
	}
	return screened, candidates
}

// flagHarmful marks the sources that are likely to cause negative transfer. A source is marked if the
// alignment of its own fit with the target has z < −2.
//
// The reference is the own fit, the target's included, that beats the null model on the target with the
// largest z. If that z ≥ 2, a source is also marked if its own fit loses to the null model on the target, or
// the reference does so or is misaligned on the source, with |z| > 2; or if it helps with z < 2 and lies
// beyond a gap, in its fit's loss on the target or in the reference's loss on it.
func (t *tuner) flagHarmful(r ranking) []bool {
	reference, referenceZ := 0, t.alone.ZScore(t.null.Score)
	for _, k := range r.order {
		if z := r.scores[k].ZScore(r.null); z > referenceZ {
			reference, referenceZ = k, z
		}
	}
	marked, misfit := make([]bool, len(t.Data)), make([]core.Loss, len(t.Data))
	t.each(len(r.order), func(i int) {
		k := r.order[i]
		own := t.Target.Judge(r.fits[k].Coef)
		marked[k] = own.Alignment < -2
		if referenceZ >= 2 {
			v := t.Data[k].Judge(r.fits[reference].Coef)
			misfit[k], marked[k] = v.Loss, marked[k] || own.Harm > 2 || v.Alignment < -2 || v.Harm > 2
		}
	})
	if referenceZ < 2 {
		return marked
	}
	near, far := r.order[:r.gap], slices.Clone(r.order[r.gap:])
	if !slices.ContainsFunc(far, func(k int) bool { return marked[k] }) {
		// A source that is smaller than all before the gap may just have learnt nothing.
		far = slices.DeleteFunc(far, func(k int) bool {
			return !slices.ContainsFunc(near, func(n int) bool { return 3*t.Data[n].Size < 4*t.Data[k].Size })
		})
	}
	others := t.sourcesWhere(func(k int) bool { return k != reference }) // it has seen its own rows
	for _, k := range append(far, beyondGap(others, misfit)...) {
		marked[k] = marked[k] || r.scores[k].ZScore(r.null) < 2
	}
	return marked
}

// beyondGap returns the sources whose loss is above the first clear gap in the losses.
func beyondGap(sources []int, loss []core.Loss) []int {
	const wide = 1.75 // real sources differ in noise, but seldom by this factor from one to the next
	slices.SortStableFunc(sources, func(a, b int) int { return cmp.Compare(loss[a].Mean, loss[b].Mean) })
	for at := 1; at < len(sources); at++ {
		low, high := loss[sources[at-1]], loss[sources[at]]
		// A few sources with little noise are no reason to doubt the rest.
		if 4*at >= len(sources) && high.Mean > wide*low.Mean && high.Mean-low.Mean > 3.0*math.Hypot(low.StdErr, high.StdErr) {
			return sources[at:]
		}
	}
	return nil
}
