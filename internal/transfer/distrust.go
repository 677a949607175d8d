package transfer

import (
	"cmp"
	"math"
	"slices"

	"github.com/kindred/kindred/core"
)

// distrust marks the sources that point the wrong way, and those that go against a signal
// which has been shown to be there.
//
// The champion is the own fit, the target's included, that most clearly beats the model without
// features on the target. A source is marked if its own fit clearly loses to that model on the
// target, or the champion does on the source. It is also marked if it does not clearly help, and lies beyond a
// gap: in how well its fit predicts the target, or in how well the champion predicts it.
func (t *tuner) distrust(r ranking) []bool {
	champion, proof := 0, t.alone.ZScore(t.null.Score)
	for _, k := range r.order {
		if z := r.scores[k].ZScore(r.null); z > proof {
			champion, proof = k, z
		}
	}
	marked, misfit := make([]bool, len(t.Data)), make([]core.Loss, len(t.Data))
	t.each(len(r.order), func(i int) {
		k := r.order[i]
		own := t.Target.Judge(r.fits[k].Coef)
		marked[k] = own.Alignment < -2
		if proof >= 2 {
			v := t.Data[k].Judge(r.fits[champion].Coef)
			misfit[k], marked[k] = v.Loss, marked[k] || own.Harm > 2 || v.Alignment < -2 || v.Harm > 2
		}
	})
	if proof < 2 {
		return marked
	}
	near, far := r.order[:r.gap], slices.Clone(r.order[r.gap:])
	if !slices.ContainsFunc(far, func(k int) bool { return marked[k] }) {
		// A source that is smaller than all before the gap may just have learnt nothing.
		far = slices.DeleteFunc(far, func(k int) bool {
			return !slices.ContainsFunc(near, func(n int) bool { return 3*t.Data[n].Size < 4*t.Data[k].Size })
		})
	}
	others := t.sourcesWhere(func(k int) bool { return k != champion }) // it has seen its own rows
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
