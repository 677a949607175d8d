package purego

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
)

// Eigen computes the decomposition A = Vᵀ·diag(values)·V of the finite symmetric
// matrix a. The values ascend, and the rows of a become the eigenvectors.
// Eigen returns false if the iteration does not converge.
func (w *Workspace) Eigen(a blas64.General, values []float64) bool {
	n := a.Rows
	w.work = slices.Grow(w.work[:0], 2*n)[:2*n]
	beside, scratch := w.work[:n], w.work[n:]
	size := normalize(a)
	tridiagonalize(a, values, beside, scratch)
	if !diagonalize(a, values, beside) {
		return false
	}
	for i := range n {
		least := i + slices.Index(values[i:n], slices.Min(values[i:n]))
		values[least], values[i] = values[i], values[least]*size
		x, y := row(a, i), row(a, least)
		for j := range x {
			x[j], y[j] = y[j], x[j]
		}
	}
	return true
}

// negligible is an entry that round-off would hide in a matrix whose largest is 1. Its square does not underflow.
const negligible = 0x1p-200

// normalize divides the lower triangle of a by its largest entry, which it returns.
func normalize(a blas64.General) (size float64) {
	for i := range a.Rows {
		for _, v := range row(a, i)[:i+1] {
			if v = math.Abs(v); v > size {
				size = v
			}
		}
	}
	for i := 0; i < a.Rows && size > 0; i++ {
		lower := row(a, i)[:i+1]
		for j := range lower {
			lower[j] /= size
		}
	}
	return size
}

// tridiagonalize finds A = Vᵀ·T·V from the lower triangle of a, by the reflections of Householder (1958), and
// replaces a by V. T has the given diagonal, and beside[i] couples i with i+1.
func tridiagonalize(a blas64.General, diagonal, beside, scratch []float64) {
	for i := a.Rows - 1; i > 0; i-- { // I − u·uᵀ, where u replaces the row's first i entries, leaves only the last of those
		u, p := row(a, i)[:i], scratch[:i]
		last, rest := u[i-1], Dot(u[:i-1], u[:i-1])
		if beside[i-1] = last; rest < negligible*negligible {
			clear(u)
			continue
		}
		beside[i-1] = -math.Copysign(math.Sqrt(rest+last*last), last)
		u[i-1] -= beside[i-1]
		by := 1 / math.Sqrt(-beside[i-1]*u[i-1])
		for j := range u {
			u[j] *= by
		}
		for j, uj := range u { // p = A·u
			lower := row(a, j)[:j+1]
			sum := lower[j] * uj
			for k, v := range lower[:j] {
				sum, p[k] = sum+v*u[k], p[k]+v*uj
			}
			p[j] = sum
		}
		Axpy(-Dot(p, u)/2, u, p)
		for j, uj := range u {
			lower, pj := row(a, j)[:j+1], p[j]
			for k := range lower {
				lower[k] -= uj*p[k] + pj*u[k]
			}
		}
	}
	for i := range a.Rows { // the leading i×i block is the product of the reflections so far
		own := row(a, i)
		u := own[:i]
		for j := range i {
			v := row(a, j)
			Axpy(-Dot(v[:i], u), u, v[:i])
			v[i] = 0
		}
		diagonal[i], own[i] = own[i], 1
		clear(u)
	}
}

// diagonalize is the QL iteration with implicit shifts (Martin and Wilkinson 1968). It leaves the eigenvalues
// in d, and applies its rotations to the rows of v.
func diagonalize(v blas64.General, d, e []float64) bool {
	n := v.Rows
	for first, sweeps := 0, 0; first < n-1; {
		last := first // of the block that has no negligible coupling
		for last < n-1 && math.Abs(e[last]) > 0x1p-53*(math.Abs(d[last])+math.Abs(d[last+1]))+negligible {
			last++
		}
		if last == first {
			first++
			continue
		}
		if sweeps++; sweeps > 30*n {
			return false
		}
		g := (d[first+1] - d[first]) / (2 * e[first])
		g = d[last] - d[first] + e[first]/(g+math.Copysign(math.Sqrt(g*g+1), g))
		sin, cos, p := 1.0, 1.0, 0.0
		for i := last - 1; i >= first; i-- {
			f, b := sin*e[i], cos*e[i]
			r := math.Sqrt(f*f + g*g)
			if r < negligible*negligible { // the squares underflow
				r = math.Hypot(f, g)
			}
			if e[i+1], sin, cos = r, f/r, g/r; r == 0 {
				sin, cos = 0, 1
			}
			g = d[i+1] - p
			r = (d[i]-g)*sin + 2*cos*b
			p = sin * r
			d[i+1], g = g+p, cos*r-b
			x, y := row(v, i), row(v, i+1)
			for k, yk := range y[:len(x)] {
				x[k], y[k] = cos*x[k]-sin*yk, sin*x[k]+cos*yk
			}
		}
		d[first], e[first], e[last] = d[first]-p, g, 0
	}
	return true
}
