package problem

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Hessian is a loss's second derivatives in θ, with the intercept minimized out.
type Hessian struct {
	blas64.General

	// Mean has the columns' means under the curvatures, and is zero without an intercept.
	Mean []float64
}

// Hessian returns (X − Mean)ᵀ·diag(curvature)·(X − Mean).
func (d *Data) Hessian(curvature []float64) Hessian {
	h := Hessian{General: d.X.Gram(curvature)}
	h.Mean = make([]float64, h.Rows)
	if d.Intercept {
		total := floats.Sum(curvature)
		d.X.TransMulVec(h.Mean, curvature)
		floats.Scale(1/total, h.Mean)
		matrix.Centre(h.General, h.Mean, total)
	}
	return h
}

// Gram returns the Hessian of a gaussian loss. It is shared: do not change it.
// A fold's is the whole dataset's less that of the rows which it holds out, which is worth 1.5× for a target of 8,000 × 500.
func (d *Data) Gram() Hessian {
	return Memo(d, func() Hessian {
		if d.parent == nil {
			return d.Hessian(d.Weight)
		}
		if slices.Equal(d.Weight, d.parent.Weight) {
			return d.parent.Gram()
		}
		held := floats.SubTo(make([]float64, len(d.Weight)), d.parent.Weight, d.Weight)
		if floats.Min(held) < 0 || floats.Sum(held) > floats.Sum(d.Weight) {
			return d.Hessian(d.Weight)
		}
		return d.parent.Gram().less(d.Hessian(held), floats.Sum(held), floats.Sum(d.Weight))
	})
}

// less returns the Hessian of the rows that remain when a part is taken away, given the total
// weights of that part and of the rest. It overwrites part.
func (h Hessian) less(part Hessian, taken, rest float64) Hessian {
	// The whole is the two parts' Hessians plus a term for the distance between their means.
	apart := floats.SubTo(make([]float64, len(h.Mean)), part.Mean, h.Mean)
	floats.AddScaledTo(part.Mean, h.Mean, -taken/rest, apart)
	var flat []int
	for j := range h.Rows {
		whole, row := matrix.Row(h.General, j), matrix.Row(part.General, j)
		blas.Axpy(apart[j]*taken*(taken+rest)/rest, apart, row)
		floats.SubTo(row, whole, row)
		if row[j] <= matrix.Cancelled*whole[j] {
			flat = append(flat, j)
		}
	}
	matrix.Flatten(part.General, flat)
	return part
}
