package lasso

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
)

// walk is a descent within an active set. Its vectors are laid out as for activeSet.solve, with one more
// entry that stands for zero. An unknown that meets zero, or the target's coefficient, is tied to it.
type walk struct {
	*activeSet
	x, direction []float64
	kinks        []kink // that lie ahead
	tie          []int  // the entry that each one equals, which is itself while it is free
}

// kink is where the penalty bends because two entries of a walk are equal.
type kink struct{ a, b int }

// tryNewton goes toward the minimizer on f, as far as that lowers the objective. Along collinear features the
// Newton step meets the boundary almost at once. It then goes on within the boundary, with the same factors,
// which is worth 3× on spectra.
func (w *work) tryNewton(f activeSet) (moved bool, cost float64) {
	const mostWalking = 30 // times the cost of the factors
	cost = w.newtonCost(f)
	if !w.factorize(&f) {
		return false, cost
	}
	v := w.newWalk(&f)
	if w.moveIfLower(w.spread(&f, v.projected())) { // which can change many signs at once
		return true, cost
	}
	met, blocked := v.advance()
	if !blocked {
		return false, cost
	}
	first, size := slices.Clone(v.x), len(v.x)
	var normals []float64
	for budget := mostWalking * cost; blocked && cost < budget && len(normals) < maxHessianEntries; {
		cost += f.solveCost() + float64(len(normals))
		if normals = append(normals, make([]float64, size)...); !v.turn(met, normals) {
			break
		}
		met, blocked = v.advance()
	}
	return w.moveIfLower(w.spread(&f, v.x)) || w.moveIfLower(w.spread(&f, first)), cost
}

// newWalk starts at the current point, in the Newton direction.
func (w *work) newWalk(f *activeSet) *walk {
	zero := len(f.shared)
	for _, part := range f.parts {
		zero += len(part.own)
	}
	v := &walk{activeSet: f, x: make([]float64, zero+1), direction: make([]float64, zero+1), tie: make([]int, zero+1), kinks: make([]kink, 0, zero)}
	negGrad := func(i, k int) float64 {
		t, theta := &w.terms[i*w.m+k], w.theta[i*w.m+k]
		return w.losses[k].negGrad(i) + t.proxTerm - t.ridge*theta - t.a*signOf(theta)
	}
	entry := make(map[int]int, len(f.shared))
	for a, i := range f.shared {
		v.x[a], entry[i] = w.theta[i*w.m], a
		for k, t := range w.theta[i*w.m:][:w.m] {
			if t == v.x[a] {
				v.direction[a] += negGrad(i, k)
			} else {
				v.direction[a] += w.terms[i*w.m+k].q * signOf(t-v.x[a])
			}
		}
		if w.terms[i*w.m].a > 0 {
			v.kinks = append(v.kinks, kink{a, zero})
		}
	}
	a := len(f.shared)
	for k, part := range f.parts {
		for _, i := range part.own {
			t, t0 := &w.terms[i*w.m+k], w.theta[i*w.m]
			v.x[a] = w.theta[i*w.m+k]
			v.direction[a] = negGrad(i, k) - t.q*signOf(v.x[a]-t0)
			if t.a > 0 || t.q > 0 && t0 == 0 {
				v.kinks = append(v.kinks, kink{a, zero})
			}
			if t.q > 0 && t0 != 0 {
				v.kinks = append(v.kinks, kink{a, entry[i]})
			}
			a++
		}
	}
	for a := range v.tie {
		v.tie[a] = a
	}
	f.solve(v.direction)
	return v
}

// spread returns, in w.next, the current point with f's unknowns set to x.
func (w *work) spread(f *activeSet, x []float64) []float64 {
	copy(w.next, w.theta)
	next := len(f.shared)
	for k, part := range f.parts {
		for _, a := range part.fused {
			w.next[f.shared[a]*w.m+k] = x[a]
		}
		for _, i := range part.own {
			w.next[i*w.m+k] = x[next]
			next++
		}
	}
	return w.next
}

// projected returns the end of the whole step, with each unknown stopped at a kink that it would pass.
func (v *walk) projected() []float64 {
	end := floats.AddTo(make([]float64, len(v.x)), v.x, v.direction)
	for _, k := range v.kinks {
		if (v.x[k.a]-v.x[k.b])*(end[k.a]-end[k.b]) < 0 {
			end[k.a] = end[k.b]
		}
	}
	return end
}

// advance takes the step as far as the first kink, if there is one, and leaves the rest of it in direction.
func (v *walk) advance() (met kink, blocked bool) {
	step := 1.0
	for _, k := range v.kinks {
		if gap, rate := v.x[k.a]-v.x[k.b], v.direction[k.a]-v.direction[k.b]; gap*rate < 0 && -gap/rate < step {
			step, met, blocked = -gap/rate, k, true
		}
	}
	blas.Axpy(step, v.direction, v.x)
	floats.Scale(1-step, v.direction)
	if blocked {
		v.tie[met.a] = met.b
		v.kinks = slices.DeleteFunc(v.kinks, func(k kink) bool { return k.a == met.a })
	}
	for a, b := range v.tie {
		v.x[a] = v.x[b]
	}
	return met, blocked
}

// turn makes direction the Newton step that also keeps the kink's two entries equal. For that constraint cᵀx = 0 it
// removes the part along H⁻¹c, made H-orthonormal to those of the earlier kinks. They are the rows of normals,
// whose last row is zero and takes the new one. It reports false if round-off has left nothing of that.
func (v *walk) turn(k kink, normals []float64) bool {
	earlier, normal := normals[:len(normals)-len(v.x)], normals[len(normals)-len(v.x):]
	normal[k.a], normal[k.b] = 1, -1
	normal[len(normal)-1] = 0
	v.solve(normal)
	for row := range slices.Chunk(earlier, len(v.x)) {
		blas.Axpy(row[k.b]-row[k.a], row, normal)
	}
	pivot := normal[k.a] - normal[k.b]
	if !(pivot > 0) {
		return false
	}
	blas.Axpy((v.direction[k.b]-v.direction[k.a])/pivot, normal, v.direction)
	floats.Scale(1/math.Sqrt(pivot), normal)
	for a, b := range v.tie {
		v.direction[a] = v.direction[b]
	}
	return true
}
