package lasso

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

// jitter multiplies the Hessian's diagonal by 1 + jitter, so that collinear active features still give
// a Newton direction, along which one of them reaches zero.
const jitter = 1e-11

// activeSet is the pattern of signs and fusions at the current point, within which the objective
// is a quadratic. Its unknowns are each non-zero t_0, shared by the sources that are fused with it,
// and each source's own non-zero coefficients. At its boundary a coefficient or a contrast reaches zero.
type activeSet struct {
	shared []int // places in the working set
	parts  []activePart

	factor blas64.General // of the system for the shared unknowns
}

// activePart is one dataset's unknowns.
type activePart struct {
	fused []int // positions in activeSet.shared
	own   []int // places in the working set

	// With H the dataset's Hessian, factor is that of H_own,own and coupling is H_fused,own·H_own,own⁻¹.
	// schur is H_fused,fused once own has been eliminated.
	factor, coupling, schur blas64.General
}

// activeSet returns that of the blocks at the given places, or of all if that is nil. Other blocks are held fixed.
func (w *work) activeSet(only []int) activeSet {
	f, count := activeSet{parts: make([]activePart, w.m)}, len(w.features)
	if only != nil {
		count = len(only)
	}
	for i := range count {
		if only != nil {
			i = only[i]
		}
		theta := w.theta[i*w.m:][:w.m]
		for k, t := range theta {
			switch part := &f.parts[k]; t {
			case 0:
			case theta[0]:
				part.fused = append(part.fused, len(f.shared))
			default:
				part.own = append(part.own, i)
			}
		}
		if theta[0] != 0 {
			f.shared = append(f.shared, i)
		}
	}
	return f
}

// factorize prepares f for solve, and reports whether it could. Sources are coupled only through the
// shared unknowns, so each one's own unknowns are eliminated first.
func (w *work) factorize(f *activeSet) bool {
	factored := make([]bool, w.m)
	w.study.Pool.Run(w.m, func(k int) { factored[k] = w.eliminate(f, k) })
	if slices.Contains(factored, false) {
		return false
	}
	f.factor = f.parts[0].schur // the target has every shared unknown
	for _, part := range f.parts[1:] {
		for b, a := range part.fused {
			from, to := matrix.Row(part.schur, b), matrix.Row(f.factor, a)
			for c, other := range part.fused {
				to[other] += from[c]
			}
		}
	}
	return lapack.Cholesky(f.factor)
}

// eliminate forms dataset k's Schur complement H_ff − H_fo H_oo⁻¹ H_of, for its fused (f) and own (o)
// unknowns. It reports false if H_oo cannot be factored.
func (w *work) eliminate(f *activeSet, k int) bool {
	part := &f.parts[k]
	fused, own := len(part.fused), len(part.own)
	places := make([]int, 0, fused+own)
	for _, a := range part.fused {
		places = append(places, f.shared[a])
	}
	places = append(places, part.own...)
	h := w.losses[k].hessian(places)
	for b, i := range places {
		t := &w.terms[i*w.m+k]
		matrix.Row(h, b)[b] += t.ridge + jitter*t.h
	}
	part.factor, part.coupling, part.schur = matrix.Part(h, fused, fused, own, own), matrix.Part(h, 0, fused, fused, own), matrix.Part(h, 0, 0, fused, fused)
	if own == 0 {
		return true
	}
	if !lapack.Cholesky(part.factor) {
		return false
	}
	for b := range fused {
		lapack.CholeskySolve(part.factor, matrix.Row(part.coupling, b))
	}
	blas.Gemm(false, false, -1, part.coupling, matrix.Part(h, fused, 0, own, fused), 1, part.schur)
	return true
}

// solve replaces x by H⁻¹x. It has the shared unknowns, and then each source's own.
func (f *activeSet) solve(x []float64) {
	shared, rest := x[:len(f.shared)], x[len(f.shared):]
	for _, part := range f.parts {
		if own := rest[:len(part.own)]; matrix.MaxAbs(own) > 0 {
			for b, a := range part.fused {
				shared[a] -= blas.Dot(matrix.Row(part.coupling, b), own)
			}
			lapack.CholeskySolve(part.factor, own)
		}
		rest = rest[len(part.own):]
	}
	lapack.CholeskySolve(f.factor, shared)
	rest = x[len(f.shared):]
	for _, part := range f.parts {
		if own := rest[:len(part.own)]; len(own) > 0 {
			for b, a := range part.fused {
				blas.Axpy(-shared[a], matrix.Row(part.coupling, b), own)
			}
		}
		rest = rest[len(part.own):]
	}
}

// solveCost returns the cost of solve.
func (f *activeSet) solveCost() float64 {
	cost := len(f.shared) * (len(f.shared) + blockCost)
	for _, part := range f.parts {
		cost += len(part.own) * (len(part.fused) + blockCost)
	}
	return float64(cost)
}
