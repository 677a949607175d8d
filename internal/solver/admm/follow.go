package admm

import (
	"maps"
	"slices"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Follow is problem.Follower's. The sources' coefficients and multipliers move as they did from before to after, and
// they take after's ρ and Hessians. The target moves by the sources' mean, since its own move has seen other rows.
// It is worth 1.9× on the paper's trace regression.
func Follow(from, before, after *problem.Solution) *problem.Solution {
	if from == nil || before == nil || after == nil || len(after.Fits) == 1 {
		return from
	}
	mine, _ := from.Resume.(resume)
	old, _ := before.Resume.(resume)
	lead, _ := after.Resume.(resume)
	next := resume{sites: map[problem.Dataset]any{}, penalties: map[penaltyKey]multiplier{}}
	maps.Copy(next.sites, mine.sites)
	for d, site := range lead.sites {
		if d.ID != 0 {
			next.sites[d] = site
		}
	}
	for key, m := range lead.penalties {
		a, b := mine.penalties[key].dual, old.penalties[key].dual
		if key.id == 0 {
			m.dual = a
		} else if a != nil && b != nil {
			m.dual = slices.Clone(m.dual)
			blas.Axpy(1, a, m.dual)
			blas.Axpy(-1, b, m.dual)
		}
		if m.dual != nil {
			next.penalties[key] = m
		}
	}
	fits := slices.Clone(after.Fits)
	fits[0] = from.Fits[0]
	for k := 1; k < len(fits); k++ {
		a, b := from.FitOf(fits[k].ID), before.FitOf(fits[k].ID)
		if a.ID == 0 || b.ID == 0 { // a new source has no move to repeat
			a, b = from.Fits[0], from.Fits[0]
		}
		move := matrix.Combine(1, fits[k].Coef, -1, b.Coef)
		fits[k].Coef = matrix.Combine(1, a.Coef, 1, move)
		fits[0].Coef = matrix.Combine(1, fits[0].Coef, 1/float64(len(fits)-1), move)
	}
	return &problem.Solution{Fits: fits, Resume: next}
}
