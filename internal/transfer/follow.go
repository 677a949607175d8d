package transfer

import (
	"slices"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// follower returns the solver's problem.Follower, or else one for sources that stand apart from the target.
// It is nil if the folds have nothing to gain by waiting for the first.
func (e *engine) follower(apart bool) problem.Follower {
	if own, follows := e.Solver.(problem.Follower); follows || !apart {
		return own
	}
	return sparseFollower{}
}

// standApart reports whether most of the sources' non-zeros differ from the target's, as at a small λq.
// They then hardly depend on the target's rows, and so move alike in every fold.
func standApart(s *problem.Solution) bool {
	if s == nil {
		return false
	}
	lead := 0
	for _, fit := range s.Fits[1:] {
		lead += 2*min(fit.Coef.Len(), matrix.Combine(1, fit.Coef, -1, s.Fits[0].Coef).Len()) - fit.Coef.Len()
	}
	return lead > 0
}

// sparseFollower is a problem.Follower for sparse coefficients.
type sparseFollower struct{}

// Follow keeps the fold's own fit of the target, since the other's has seen its held-out rows. A source is zero or fused
// where it is so in after, and elsewhere moves as it did from before to after.
func (sparseFollower) Follow(from, before, after *problem.Solution) *problem.Solution {
	if from == nil || before == nil || after == nil {
		return from
	}
	fits := slices.Concat(from.Fits[:1], after.Fits[1:])
	for k, fit := range after.Fits[1:] {
		gap := matrix.Combine(1, from.FitOf(fit.ID).Coef, -1, before.FitOf(fit.ID).Coef)
		var coef matrix.Vector
		for j, value := range fit.Coef.All {
			if value == after.Fits[0].Coef.At(j) {
				value = from.Fits[0].Coef.At(j)
			} else {
				value += gap.At(j)
			}
			if value != 0 {
				coef.Index, coef.Value = append(coef.Index, int32(j)), append(coef.Value, value)
			}
		}
		fits[k+1].Coef = coef
	}
	return &problem.Solution{Fits: fits, Resume: from.Resume}
}
