package testkit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

// nuclear is the nuclear norm of matrices of this shape. That of several, one for each class, is the sum of theirs.
type nuclear core.Shape

// scales are products of a row's and a column's, which leave each line's varying entries a mean variance of 1.
func (n nuclear) scales(variance []float64) []float64 {
	scales := slices.Repeat([]float64{1}, len(variance))
	lines := make([][]int, n.Cols+n.Rows)
	for j := range variance {
		lines[j%n.Cols], lines[n.Cols+j/n.Cols] = append(lines[j%n.Cols], j), append(lines[n.Cols+j/n.Cols], j)
	}
	for range 1000 {
		for _, line := range lines {
			var sum, varying float64
			for _, j := range line {
				if variance[j] > 0 {
					sum, varying = sum+variance[j]/scales[j]/scales[j], varying+1
				}
			}
			for _, j := range line {
				if varying > 0 {
					scales[j] *= math.Sqrt(sum / varying)
				}
			}
		}
	}
	return scales
}

func (n nuclear) factorize(x []float64) *mat.SVD {
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(n.Rows, n.Cols, x), mat.SVDThin) {
		panic("the decomposition failed")
	}
	return &svd
}

func (n nuclear) value(theta []float64) (sum float64) {
	for x := range slices.Chunk(theta, n.Rows*n.Cols) {
		sum += floats.Sum(n.factorize(x).Values(nil))
	}
	return sum
}

// clip lowers x's singular values to at most bound.
func (n nuclear) clip(x []float64, bound float64) {
	svd := n.factorize(x)
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	u.Apply(func(_, r int, entry float64) float64 { return entry * min(values[r], bound) }, &u)
	mat.NewDense(n.Rows, n.Cols, x).Mul(&u, v.T())
}

// The point is optimal if each penalty c·R(x) has a subgradient G, with ‖G‖₂ ≤ c and ⟨G, x⟩ = c·R(x), such that
// together they cancel the losses' gradients. Dykstra's projections search for them. What they find bounds
// the violation whether or not they have converged.
func (n nuclear) violation(parts []*audited, total float64) (found, allowed float64) {
	const rounds = 20_000
	allowed = 1e-5
	type penalty struct {
		bound       float64
		x, g        []float64
		plus, minus []float64 // the residuals that G adds to, and takes from
	}
	var penalties []penalty
	residuals, size := make([][]float64, len(parts)), len(parts[0].theta)
	for k, part := range parts {
		residuals[k] = floats.ScaleTo(make([]float64, size), 1/total, part.gradient)
		penalties = append(penalties, penalty{part.own / total, part.theta, make([]float64, size), residuals[k], nil})
		if part.fused > 0 {
			penalties = append(penalties, penalty{part.fused / total, contrast(parts, k), make([]float64, size), residuals[k], residuals[0]})
		}
	}
	found = math.Inf(1)
	for round := 0; round < rounds && found >= allowed; round++ {
		var gap float64
		for _, p := range penalties {
			step := floats.SubTo(make([]float64, size), p.x, p.plus)
			if p.minus != nil {
				floats.Add(step, p.minus)
				floats.Scale(0.5, step)
			}
			floats.Add(step, p.g)
			for x := range slices.Chunk(step, n.Rows*n.Cols) {
				n.clip(x, p.bound)
			}
			floats.Sub(step, p.g)
			floats.Add(p.g, step)
			floats.Add(p.plus, step)
			if p.minus != nil {
				floats.Sub(p.minus, step)
			}
			if value := n.value(p.x); value > 0 {
				gap += p.bound*value - floats.Dot(p.g, p.x)
			}
		}
		found = gap
		for _, residual := range residuals {
			found = max(found, floats.Norm(residual, 2))
		}
	}
	return found, allowed
}
