package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// InfiniteWarnings names the unpenalized features whose estimate for the target is infinite in any
// of the fits, because the likelihood is monotone along them (Albert and Anderson 1984).
func (s *Study) InfiniteWarnings(lambda float64, fits ...Fit) []string {
	var names []string
	for _, fit := range fits {
		for _, j := range s.runaways(lambda, fit) {
			if name := strconv.Quote(s.Options.Features[int(j)%s.Columns]); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	if names == nil {
		return nil
	}
	return []string{fmt.Sprintf("the estimate is infinite for %s: without a penalty the likelihood rises without end, because the features "+
		"separate the target's responses, as when no row of some group has an event. The coefficient given is only where the solver stopped: "+
		"give it a penalty, with a lambda and a penalty factor above 0, or merge or drop it", list(names))}
}

// runaways returns the unpenalized features that a fit has taken so far that the target's loss is flat along them.
//
// With H the loss's Hessian at the fit and H₀ that without features, t(H + tH₀)⁻¹H₀θ is the part of θ that lies in the
// directions whose curvature has fallen by a factor of t. So a combination of features is found as a single one is.
func (s *Study) runaways(lambda float64, fit Fit) (found Features) {
	features := s.largeAndFree(lambda, fit)
	if features == nil {
		return nil
	}
	// The solver stops where the curvature has fallen by about its tolerance.
	t, n := min(max(1e-5, 1e3*s.Options.Tol), 1e-2), len(features)
	at, null := s.Target.Expansion(Point{Coef: fit.Coef, Features: features, Hessian: true}), s.Target.Expansion(Point{Features: features, Hessian: true})
	// It is solved for as a share of each coefficient, with a slight ridge that picks the fewest among collinear features.
	system, right := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for a, j := range features {
		for b, k := range features {
			scale := fit.Coef.At(int(j)) * fit.Coef.At(int(k))
			before := t * scale * null.Hessian.Data[a*null.Hessian.Stride+b]
			system.SetSym(a, b, scale*at.Hessian.Data[a*at.Hessian.Stride+b]+before)
			right.SetVec(a, right.AtVec(a)+before)
		}
	}
	for a := range n {
		system.SetSym(a, a, system.At(a, a)*(1+1e-10)+1e-3*t*s.Target.Information/float64(s.Target.UsedRows))
	}
	var factor mat.Cholesky
	var shares mat.VecDense
	if !factor.Factorize(system) || factor.SolveVecTo(&shares, right) != nil {
		return nil
	}
	for a, j := range features {
		if shares.AtVec(a) > 0.5 {
			found = append(found, j)
		}
	}
	return found
}

// largeAndFree returns the unpenalized features that move a fit's linear predictor most, if they move it far.
func (s *Study) largeAndFree(lambda float64, fit Fit) (features Features) {
	const leastShift, most = 2, 200 // the latter bounds the work
	if s.Target.IsSquared() {
		return nil
	}
	shift, factors := map[int32]float64{}, s.Options.PenaltyFactors
	for j, coef := range fit.Coef.All {
		if coef == 0 || lambda > 0 && (factors == nil || factors[j%s.Columns] > 0) {
			continue
		}
		columns, _ := s.Target.Columns([]int32{int32(j)})
		values := columns[0].Dense(s.Target.Rows)
		if size := math.Abs(coef) * (floats.Max(values) - floats.Min(values)); size > leastShift {
			features, shift[int32(j)] = append(features, int32(j)), size
		}
	}
	slices.SortStableFunc(features, func(a, b int32) int { return cmp.Compare(shift[b], shift[a]) })
	features = features[:min(len(features), most)]
	slices.Sort(features)
	return features
}
