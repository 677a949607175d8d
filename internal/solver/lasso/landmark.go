package lasso

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
)

// landmark is the rows' residuals at a solution of a study's only dataset, and the pulls that
// they put on all features. Each residual is divided by the root of its row's weight.
type landmark struct{ residual, pulls []float64 }

// scaledResidual returns the current residuals as a landmark has them.
func (r *rowLoss) scaledResidual() []float64 {
	residual := floats.AddScaledTo(make([]float64, len(r.residual)), r.residual, -r.shift(r.sum), r.weight)
	for i, w := range r.data.Weight {
		if w > 0 {
			residual[i] /= math.Sqrt(w)
		}
	}
	return residual
}

// suspects returns the features that may violate optimality, without reading X. Pulls are linear
// in the residuals, so if those are α·a + β·b + e for the two landmarks a and b, then
//
//	|pull_j| ≤ |α·a.pull_j + β·b.pull_j| + ‖x_j‖‖e‖.
func (w *work) suspects() []int32 {
	d, a, b := w.Data[0], w.bounds[0], w.bounds[1]
	e := w.losses[0].(*rowLoss).scaledResidual()
	aa, ab, bb := blas.Dot(a.residual, a.residual), blas.Dot(a.residual, b.residual), blas.Dot(b.residual, b.residual)
	ae, be := blas.Dot(a.residual, e), blas.Dot(b.residual, e)
	var alpha, beta float64
	if determinant := aa*bb - ab*ab; determinant > 1e-10*aa*bb {
		alpha, beta = (ae*bb-be*ab)/determinant, (be*aa-ae*ab)/determinant
	} else if aa > 0 {
		alpha = ae / aa
	}
	blas.Axpy(-alpha, a.residual, e)
	blas.Axpy(-beta, b.residual, e)
	slack, penalty := blas.Dot(e, e)*floats.Sum(d.Weight), d.Size*w.Lambda*w.lasso
	found := []int32{}
	for j, factor := range w.factor {
		if room := penalty*factor - math.Abs(alpha*a.pulls[j]+beta*b.pulls[j]); room < 0 || room*room < slack*w.squares[j] {
			found = append(found, int32(j))
		}
	}
	return found
}
