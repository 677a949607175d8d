package lasso

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// mostCandidates bounds the features among which a projection chooses. Their metric takes 32 MB.
const mostCandidates = 2000

// Project chooses among θ's largest coefficients, and always keeps the unpenalized ones.
func (Norm) Project(study *problem.Study, theta []float64, metric problem.Metric, budget float64) matrix.Vector {
	importance := floats.MulTo(make([]float64, len(theta)), theta, theta)
	floats.Mul(importance, study.Squares)
	least := 1e-12 * floats.Max(importance) // a feature that a penalty factor shuts out must not stand in for others
	for j, factor := range study.Options.PenaltyFactors {
		if factor == 0 && study.Squares[j] > 0 {
			importance[j] = math.Inf(1)
		}
	}
	features := largest(importance, mostCandidates)
	h, product := metric.Block(features), metric.Times(theta)
	shrunk := shrinkage(h, metric.Rows())
	floats.Scale(1-shrunk, h.Data)
	floats.Scale(1-shrunk, product)
	blas.AxpyMul(shrunk, study.Squares, theta, product)
	for at, square := range features.Of(study.Squares) {
		matrix.Row(h, at)[at] += shrunk * square
	}
	coef := make([]float64, len(theta))
	features.With(selectForward(h, features.Of(product), features.Of(importance), least, blas.Dot(theta, product)-budget)).AddTo(coef, 1)
	return matrix.Compress(coef)
}

// shrinkage returns the share of its diagonal that a covariance of so many rows should be mixed with: its
// off-diagonal entries' sampling variance over their squares (Schäfer and Strimmer 2005). A fit to the covariance
// itself would match θ on these rows only.
func shrinkage(h blas64.General, rows float64) float64 {
	var trace, diagonal float64
	for j := range h.Rows {
		v := matrix.Row(h, j)[j]
		trace, diagonal = trace+v, diagonal+v*v
	}
	variance := (trace*trace - diagonal) / rows
	return max(1e-6, variance/max(blas.Dot(h.Data, h.Data)-diagonal, variance, 1e-300))
}

// selectForward returns a sparse x at which 2·bᵀx − xᵀHx reaches the goal. It adds entries one by one, each time the one
// that gains most after a refit (orthogonal least squares; Chen, Billings and Luo 1989). Those of infinite importance come
// first, and those below least never. It uses up h, whose first rows become the pivoted Cholesky factor's.
func selectForward(h blas64.General, b, importance []float64, least, goal float64) []float64 {
	gradient, diagonal := slices.Clone(b), make([]float64, len(b))
	for j := range diagonal {
		if importance[j] > least {
			diagonal[j] = matrix.Row(h, j)[j]
		}
	}
	rowOf := make([]int, len(b)) // where each of H's rows is now
	for j := range rowOf {
		rowOf[j] = j
	}
	var chosen []int
	var weights, column []float64
	explained := make([]float64, len(b))
	for {
		best, gain := -1, 0.0
		for j, v := range diagonal {
			g := gradient[j] * gradient[j] / v
			if math.IsInf(importance[j], 1) {
				g = importance[j]
			}
			if v > 0 && g > gain*(1+1e-9) { // of equal features the first, on every backend
				best, gain = j, g
			}
		}
		if best < 0 || goal <= 0 && !math.IsInf(gain, 1) {
			break
		}
		done := len(chosen)
		column = column[:0]
		for at := range done {
			column = append(column, matrix.Row(h, at)[best])
		}
		blas.Gemv(true, matrix.Part(h, 0, 0, done, h.Cols), column, explained)
		floats.SubTo(explained, matrix.Row(h, rowOf[best]), explained)
		row, pivot := matrix.Row(h, done), math.Sqrt(diagonal[best])
		copy(matrix.Row(h, rowOf[best]), row)
		displaced := slices.Index(rowOf, done)
		rowOf[displaced] = rowOf[best]
		rowOf[best] = -1
		floats.ScaleTo(row, 1/pivot, explained)
		weight := gradient[best] / pivot
		blas.Axpy(-weight, row, gradient)
		blas.AxpyMul(-1, row, row, diagonal)
		row[best], diagonal[best], goal = pivot, 0, goal-weight*weight
		chosen, weights = append(chosen, best), append(weights, weight)
	}
	x := make([]float64, len(b))
	for at, j := range slices.Backward(chosen) {
		row := matrix.Row(h, at)
		x[j] = (weights[at] - blas.Dot(row, x)) / row[j]
	}
	return x
}
