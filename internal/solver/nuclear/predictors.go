package nuclear

import (
	"math"
	"slices"

	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/solver/admm"
)

// With several predictors for each row, θ has a matrix for each, and R is the sum of their nuclear norms.

// singularValues returns those of all the matrices in x. It returns NaN if a decomposition fails,
// which only a value that is not finite brings about.
func (s *solver) singularValues(x []float64) (all []float64) {
	for part := range slices.Chunk(x, s.Study.Columns) {
		values, err := new(decomposition).valuesOf(part, s.shape)
		if err != nil {
			return []float64{math.NaN()}
		}
		all = append(all, values...)
	}
	return all
}

// thresholders has one for each predictor.
type thresholders []*thresholder

func (s *solver) Shrinker(earlier []float64, at float64) (_ admm.Shrinker, err error) {
	all := make(thresholders, len(s.Study.Factor)/s.Study.Columns)
	for c := 0; c < len(all) && err == nil; c++ {
		all[c], err = s.newThresholder(datafit.Part(earlier, c, len(all)), at)
	}
	return all, err
}

func (all thresholders) Shrink(dst, v []float64, by float64) error {
	for c, t := range all {
		if err := t.Shrink(datafit.Part(dst, c, len(all)), datafit.Part(v, c, len(all)), by); err != nil {
			return err
		}
	}
	return nil
}

// Forget is admm.Tracker's.
func (all thresholders) Forget() (inexact bool) {
	for _, t := range all {
		t.anchor, inexact = t.anchor[:0], inexact || t.inexact
	}
	return inexact
}
