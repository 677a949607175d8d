package lasso

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

// jitter is added to the Hessian's diagonal, in proportion, so that a face with
// collinear features still gives a direction: toward the edge that drops one.
const jitter = 1e-11

// face is the pattern of zeros, signs and fusions at the current point, within which the
// objective is a quadratic. Its unknowns are each non-zero t_0, shared by the sources that
// equal it, and each source's other non-zero coefficients.
type face struct {
	shared []int // places in the working set
	parts  []facePart
}

// facePart is one dataset's unknowns.
type facePart struct {
	tied []int // positions in face.shared
	own  []int // places in the working set

	// With H the dataset's Hessian, factor is that of H_own,own and coupling is H_tied,own.
	factor, coupling blas64.General
	pull             []float64 // on own

	// These are H_tied,tied and the pull on tied, once own has been eliminated.
	schur    blas64.General
	tiedPull []float64
}

// face returns the face of the blocks at the given places, or of all if that is nil. The others stay as they are.
func (w *work) face(only []int) face {
	f, count := face{parts: make([]facePart, w.m)}, len(w.features)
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
				part.tied = append(part.tied, len(f.shared))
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

// tryFace reports whether it moved, and whether the face's edge cut the move short.
func (w *work) tryFace(f face) (moved, blocked bool) {
	direction := w.saved
	if !w.faceDirection(f, direction) {
		return false, false
	}
	// The objective surely falls as far as the edge. Longer steps, cut off at the edges, can change
	// many signs at once.
	edge := w.advance(direction, 1)
	if moved = w.jump(w.next); moved || edge == 1 {
		return moved, false
	}
	for _, step := range []float64{math.Sqrt(edge), edge} {
		if w.advance(direction, step); w.jump(w.next) {
			return true, true
		}
	}
	return false, false
}

// faceDirection solves the face's Newton system. Sources are coupled only through the
// shared unknowns, so each one's own unknowns are eliminated first.
func (w *work) faceDirection(f face, direction []float64) bool {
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
		for b, a := range part.tied {
			direction[f.shared[a]*w.m+k] = shared[a]
			blas.Axpy(-shared[a], matrix.Row(part.coupling, b), part.pull)
		}
		lapack.CholeskySolve(part.factor, part.pull)
		for b, i := range part.own {
			direction[i*w.m+k] = part.pull[b]
		}
	}
	return true
}

// eliminate works out dataset k's part of the face.
func (w *work) eliminate(f face, k int) bool {
	part := &f.parts[k]
	tied, own := len(part.tied), len(part.own)
	places := make([]int, 0, tied+own)
	for _, a := range part.tied {
		places = append(places, f.shared[a])
	}
	places = append(places, part.own...)
	h, pull := w.losses[k].hessian(places), make([]float64, tied+own)
	for b, i := range places {
		t, theta := &w.terms[i*w.m+k], w.theta[i*w.m+k]
		matrix.Row(h, b)[b] = t.h * (1 + jitter)
		if pull[b] = w.losses[k].pull(i) + t.lean - t.ridge*theta - t.a*signOf(theta); b >= tied {
			pull[b] -= t.q * signOf(theta-w.theta[i*w.m])
		}
	}
	part.factor, part.coupling, part.pull = matrix.Part(h, tied, tied, own, own), matrix.Part(h, 0, tied, tied, own), pull[tied:]
	part.schur, part.tiedPull = matrix.Part(h, 0, 0, tied, tied), pull[:tied]
	if own > 0 {
		if !lapack.Cholesky(part.factor) {
			return false
		}
		solved := matrix.New(tied, own)
		for b := range tied {
			copy(matrix.Row(solved, b), matrix.Row(part.coupling, b))
			lapack.CholeskySolve(part.factor, matrix.Row(solved, b))
			pull[b] -= blas.Dot(matrix.Row(solved, b), part.pull)
		}
		blas.Gemm(false, true, -1, solved, part.coupling, 1, part.schur)
	}
	return true
}

// sharedSystem sums the datasets' parts into the system for the shared unknowns.
func (w *work) sharedSystem(f face) (system blas64.General, pull []float64) {
	system, pull = matrix.New(len(f.shared), len(f.shared)), make([]float64, len(f.shared))
	for k, part := range f.parts {
		for a, i := range f.shared {
			if apart := w.theta[i*w.m+k] - w.theta[i*w.m]; apart != 0 {
				pull[a] += w.terms[i*w.m+k].q * signOf(apart)
			}
		}
		for b, a := range part.tied {
			pull[a] += part.tiedPull[b]
			from, to := matrix.Row(part.schur, b), matrix.Row(system, a)
			for c, other := range part.tied {
				to[other] += from[c]
			}
		}
	}
	return system, pull
}

// advance sets w.next to the point that is step along direction, with each coefficient
// stopped where it would leave the face. It returns the step at which the first one would.
func (w *work) advance(direction []float64, step float64) (edge float64) {
	edge = 1
	// stop reports whether a gap that moves at the given rate closes within the step.
	stop := func(gap, rate, penalty float64) bool {
		if penalty == 0 || gap*rate >= 0 {
			return false
		}
		edge = min(edge, -gap/rate)
		return -gap/rate <= step
	}
	for hub := 0; hub < len(w.theta); hub += w.m {
		for at := hub; at < hub+w.m; at++ {
			theta, t := w.theta[at], &w.terms[at]
			apart := theta - w.theta[hub]
			w.next[at] = theta + step*direction[at]
			vanishes := stop(theta, direction[at], t.a)
			switch meets := stop(apart, direction[at]-direction[hub], t.q); {
			case at > hub && (meets || apart == 0):
				w.next[at] = w.next[hub]
			case vanishes:
				w.next[at] = 0
			}
		}
	}
	return edge
}
