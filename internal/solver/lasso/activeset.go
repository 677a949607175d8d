package lasso

import (
	"math"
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
}

// activePart is one dataset's unknowns.
type activePart struct {
	fused []int // positions in activeSet.shared
	own   []int // places in the working set

	// With H the dataset's Hessian, factor is that of H_own,own and coupling is H_fused,own.
	factor, coupling blas64.General
	negGrad          []float64 // on own

	// These are H_fused,fused and the negative gradient on fused, once own has been eliminated.
	schur        blas64.General
	fusedNegGrad []float64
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

// tryNewton takes a Newton step within f if that lowers the objective. blocked says that it stopped at the boundary.
func (w *work) tryNewton(f activeSet) (moved, blocked bool) {
	direction := w.saved
	if !w.newtonDirection(f, direction) {
		return false, false
	}
	// The objective falls at least as far as the boundary. Longer steps, projected back onto it,
	// can change many signs at once.
	boundary := w.advance(direction, 1)
	moved = w.moveIfLower(w.next)
	if moved || boundary == 1 {
		return moved, false
	}
	for _, step := range []float64{math.Sqrt(boundary), boundary} {
		w.advance(direction, step)
		if w.moveIfLower(w.next) {
			return true, true
		}
	}
	return false, false
}

// newtonDirection solves the active set's Newton system. Sources are coupled only through the
// shared unknowns, so each one's own unknowns are eliminated first.
func (w *work) newtonDirection(f activeSet, direction []float64) bool {
	solved := make([]bool, w.m)
	w.pool.Run(w.m, func(k int) { solved[k] = w.eliminate(f, k) })
	if slices.Contains(solved, false) {
		return false
	}
	system, shared := w.sharedSystem(f)
	for a := range shared {
		if matrix.Row(system, a)[a] == 0 {
			return false
		}
	}
	if !lapack.Cholesky(system) {
		return false
	}
	lapack.CholeskySolve(system, shared)
	clear(direction)
	for k, part := range f.parts {
		for b, a := range part.fused {
			direction[f.shared[a]*w.m+k] = shared[a]
			blas.Axpy(-shared[a], matrix.Row(part.coupling, b), part.negGrad)
		}
		lapack.CholeskySolve(part.factor, part.negGrad)
		for b, i := range part.own {
			direction[i*w.m+k] = part.negGrad[b]
		}
	}
	return true
}

// eliminate forms dataset k's Schur complement H_ff − H_fo H_oo⁻¹ H_of, for its fused (f) and own (o)
// unknowns. It reports false if H_oo cannot be factored.
func (w *work) eliminate(f activeSet, k int) bool {
	part := &f.parts[k]
	fused, own := len(part.fused), len(part.own)
	places := make([]int, 0, fused+own)
	for _, a := range part.fused {
		places = append(places, f.shared[a])
	}
	places = append(places, part.own...)
	h, negGrad := w.losses[k].hessian(places), make([]float64, fused+own)
	for b, i := range places {
		t, theta := &w.terms[i*w.m+k], w.theta[i*w.m+k]
		matrix.Row(h, b)[b] = t.h * (1 + jitter)
		negGrad[b] = w.losses[k].negGrad(i) + t.proxTerm - t.ridge*theta - t.a*signOf(theta)
		if b >= fused {
			negGrad[b] -= t.q * signOf(theta-w.theta[i*w.m])
		}
	}
	part.factor, part.coupling, part.negGrad = matrix.Part(h, fused, fused, own, own), matrix.Part(h, 0, fused, fused, own), negGrad[fused:]
	part.schur, part.fusedNegGrad = matrix.Part(h, 0, 0, fused, fused), negGrad[:fused]
	if own > 0 {
		if !lapack.Cholesky(part.factor) {
			return false
		}
		solved := matrix.New(fused, own)
		for b := range fused {
			copy(matrix.Row(solved, b), matrix.Row(part.coupling, b))
			lapack.CholeskySolve(part.factor, matrix.Row(solved, b))
			negGrad[b] -= blas.Dot(matrix.Row(solved, b), part.negGrad)
		}
		blas.Gemm(false, true, -1, solved, part.coupling, 1, part.schur)
	}
	return true
}

// sharedSystem sums the datasets' parts into the system for the shared unknowns.
func (w *work) sharedSystem(f activeSet) (system blas64.General, negGrad []float64) {
	system, negGrad = matrix.New(len(f.shared), len(f.shared)), make([]float64, len(f.shared))
	for k, part := range f.parts {
		for a, i := range f.shared {
			if apart := w.theta[i*w.m+k] - w.theta[i*w.m]; apart != 0 {
				negGrad[a] += w.terms[i*w.m+k].q * signOf(apart)
			}
		}
		for b, a := range part.fused {
			negGrad[a] += part.fusedNegGrad[b]
			from, to := matrix.Row(part.schur, b), matrix.Row(system, a)
			for c, other := range part.fused {
				to[other] += from[c]
			}
		}
	}
	return system, negGrad
}

// advance sets w.next to the point that is step along direction, with each coefficient
// stopped where it would leave the active set. It returns the step at which the first one would.
func (w *work) advance(direction []float64, step float64) (boundary float64) {
	boundary = 1
	// stop reports whether a gap that moves at the given rate closes within the step.
	stop := func(gap, rate, penalty float64) bool {
		if penalty == 0 || gap*rate >= 0 {
			return false
		}
		boundary = min(boundary, -gap/rate)
		return -gap/rate <= step
	}
	for target := 0; target < len(w.theta); target += w.m {
		for at := target; at < target+w.m; at++ {
			theta, t := w.theta[at], &w.terms[at]
			apart := theta - w.theta[target]
			w.next[at] = theta + step*direction[at]
			vanishes := stop(theta, direction[at], t.a)
			switch meets := stop(apart, direction[at]-direction[target], t.q); {
			case at > target && (meets || apart == 0):
				w.next[at] = w.next[target]
			case vanishes:
				w.next[at] = 0
			}
		}
	}
	return boundary
}
