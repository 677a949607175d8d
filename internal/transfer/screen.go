package transfer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/transfer/tuning"
)

// screen returns the sources that are not harmful, and the z-score by which their mean fit points the target's way.
// It scores each source's own fit on the target, all of whose rows are held out from those fits. The distance
// between own fits would not do, because on real data it mostly measures sample size.
func (t *tuner) screen() (sources []int, alignment float64) {
	fits := make([]matrix.Vector, len(t.Data))
	t.each(len(t.Data), func(k int) {
		lambda := tuning.OwnShare * t.pooledNoise(t.alone, k)
		if k == 0 {
			lambda = t.alone.lambda
		}
		fits[k] = t.ownFit(k, lambda, t.rough(lambda)).Fits[0].Coef
	})
	harmful := t.flagHarmful(fits)
	sources = t.sourcesWhere(func(k int) bool { return !harmful[k] })
	var mean matrix.Vector
	for _, k := range sources {
		mean = matrix.Combine(1, mean, 1/float64(len(sources)), fits[k])
	}
	return sources, t.Target.Judge(mean, nil).Alignment
}

// flagHarmful marks the sources that are likely to cause negative transfer, given each dataset's own fit.
// A source is marked if its fit clearly points against the target.
//
// The reference is the own fit, the target's included, that beats the null model on the target most clearly. If there is one,
// a source is also marked if its fit clearly loses to the null model on the target, or the reference does so on the source;
// or if its fit does not help the target and loses on the reference's rows; or if the reference's loss on it is outlying, and it does not clearly help.
func (t *tuner) flagHarmful(fits []matrix.Vector) []bool {
	helps, whole := make([]float64, len(t.Data)), make([]float64, len(t.Data)) // whole is 0 for a source that lacks one of the target's classes
	marked, misfit := make([]bool, len(t.Data)), make([]core.Loss, len(t.Data))
	helps[0] = t.alone.ZScore(t.null.Score)
	whole[0] = helps[0]
	t.each(len(t.Data)-1, func(i int) {
		k := i + 1
		v := t.Target.Judge(fits[k], t.Data[k].Null)
		helps[k], marked[k] = v.Help, v.Alignment < -tuning.ClearEvidence
		if !v.Partial {
			whole[k] = v.Help
		}
	})
	reference := floats.MaxIdx(whole)
	hasSignal := whole[reference] > tuning.ClearEvidence
	t.each(len(t.Data)-1, func(i int) {
		if k := i + 1; hasSignal {
			v := t.Data[k].Judge(fits[reference], t.Data[reference].Null)
			misfit[k], marked[k] = v.Loss, marked[k] || max(-helps[k], v.Harm) > tuning.ClearEvidence
			if !marked[k] && reference > 0 && helps[k] < tuning.SomeEvidence { // in doubt, the reference's rows are a second test set
				marked[k] = t.Data[reference].Judge(fits[k], t.Data[k].Null).Harm > tuning.SomeEvidence
			}
		}
	})
	others := t.sourcesWhere(func(k int) bool { return hasSignal && k != reference }) // it has seen its own rows
	for _, k := range outlying(others, misfit) {
		marked[k] = marked[k] || helps[k] < tuning.ClearEvidence
	}
	return marked
}

// outlying returns the sources whose loss is above the first wide gap in the losses.
func outlying(sources []int, loss []core.Loss) []int {
	const evidence = tuning.ClearEvidence + 1 // since every gap is tested
	slices.SortStableFunc(sources, func(a, b int) int { return cmp.Compare(loss[a].Mean, loss[b].Mean) })
	for at := 1; at < len(sources); at++ {
		low, high := loss[sources[at-1]], loss[sources[at]]
		// A few sources with little noise are no reason to doubt the rest.
		if 4*at >= len(sources) && high.Mean > tuning.WideGap*low.Mean && high.Mean-low.Mean > evidence*math.Hypot(low.StdErr, high.StdErr) {
			return sources[at:]
		}
	}
	return nil
}
