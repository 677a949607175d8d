package transfer

import (
	"cmp"
	"slices"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// screenShare is the share of its noise level at which a source is fitted for the screen:
// low enough to show its signal, and high enough that overfitting does not pass for a contrast.
const screenShare = 0.5

// rival is a set of sources, and the evidence that it needs to replace the trusted set.
type rival struct {
	sources []int
	needs   float64
}

// ranking orders the sources by how well their own fits predict the target. Every row of
// the target is held out from those fits. The distance between own fits would not do,
// because on real data it mostly measures sample size.
type ranking struct {
	fits   []problem.Fit // of each dataset
	scores []cv.Score    // of each source's fit
	null   cv.Score      // of the model without features
	order  []int         // the sources, best first
	gap    int           // the place in order after the widest decisive gap, or its length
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

// screen returns the sources that nothing speaks against, and the other sets worth trying.
// There are about log K of those.
func (t *tuner) screen() (trusted []int, rivals []rival) {
	r := t.rank()
	distrusted := t.distrust(r)
	trusted = t.sourcesWhere(func(k int) bool { return !distrusted[k] })
	near := r.order[:r.gap]
	add := func(sources []int, needs float64) {
		sources = slices.Sorted(slices.Values(sources))
		same := func(other rival) bool { return slices.Equal(other.sources, sources) }
		if !slices.Equal(sources, trusted) && !slices.ContainsFunc(rivals, same) {
			rivals = append(rivals, rival{sources, needs})
		}
	}
	// Sources that together show no sign of pointing the right way must earn their place.
	var together matrix.Vector
	for _, k := range trusted {
		together = matrix.Combine(1, together, 1/float64(len(trusted)), r.fits[k].Coef)
	}
	if t.Target.Judge(together).Alignment > 1.5 {
		add(nil, 2.5)
	} else {
		add(nil, -0.5)
	}
	add(r.order, 2.5)
	if r.gap < len(trusted) {
		add(near, 1)
	}
	add(near, 2.5)
	for size := len(trusted) / 2; size > 0; size /= 2 {
		add(r.order[:size], 3.0) // the order was taken from the rows that will judge them
	}
	return trusted, rivals
}
