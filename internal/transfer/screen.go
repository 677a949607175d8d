package transfer

import (
	"cmp"
	"slices"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/matrix"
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
	scores []score       // of each source's fit
	null   score         // of the model without features
	order  []int         // the sources, best first
	gap    int           // the place in order after the widest decisive gap, or its length
}

func (t *tuner) rank() ranking {
	target := t.Data[0]
	r := ranking{
		fits: make([]problem.Fit, len(t.Data)), scores: make([]score, len(t.Data)),
		null: scoreOn(target, matrix.Vector{}), order: t.allSources(),
	}
	t.each(len(t.Data), func(k int) {
		lambda := screenShare * t.pooledNoise(k)
		if k == 0 {
			lambda = t.alone.lambda
		}
		r.fits[k] = t.ownFit(k, lambda, t.rough(lambda)).Fits[0]
		r.scores[k] = scoreOn(target, r.fits[k].Coef)
	})
	slices.SortStableFunc(r.order, func(a, b int) int { return cmp.Compare(r.scores[a].mean(), r.scores[b].mean()) })
	r.gap = len(r.order)
	widest := decisively
	for at := 1; at < len(r.order); at++ {
		if z := r.scores[r.order[at-1]].evidence(r.scores[r.order[at]]); z > widest {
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
	if alignment(together, t.Data[0]) > likely {
		add(nil, surely)
	} else {
		add(nil, -slightly)
	}
	add(r.order, surely)
	if r.gap < len(trusted) {
		add(near, probably)
	}
	add(near, surely)
	for size := len(trusted) / 2; size > 0; size /= 2 {
		add(r.order[:size], decisively) // the order was taken from the rows that will judge them
	}
	return trusted, rivals
}
