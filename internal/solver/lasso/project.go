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

// Project chooses among θ's largest coefficients, and always keeps the unpenalized ones. If those cannot meet
// the budget, the truth is dense, and θ stays as it is.
func (Norm) Project(study *problem.Study, theta []float64, metric problem.Metric, budget float64) matrix.Vector {
	squares := study.Squares[:len(theta)]
	importance := floats.MulTo(make([]float64, len(theta)), theta, theta)
	floats.Mul(importance, squares)
	least := 1e-12 * floats.Max(importance) // a feature that a penalty factor shuts out must not stand in for others
	for j, factor := range study.Options.PenaltyFactors {
		if factor == 0 && squares[j] > 0 {
			importance[j] = math.Inf(1)
		}
	}
	features := largest(importance, mostCandidates)
	h, product := metric.Block(features), metric.Times(theta)
	shrunk := shrinkage(h, metric.Rows())
	floats.Scale(1-shrunk, h.Data)
	floats.Scale(1-shrunk, product)
	blas.AxpyMul(shrunk, squares, theta, product)
	for at, square := range features.Of(squares) {
		matrix.Row(h, at)[at] += shrunk * square
	}
	near, short := selectForward(h, features.Of(product), features.Of(importance), least, blas.Dot(theta, product)-budget)
	if short > 0 && features != nil {
		return matrix.Compress(theta)
	}
	return matrix.Compress(features.With(near).Dense(len(theta)))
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

// selectForward returns a sparse x at which 2·bᵀx − xᵀHx reaches the goal, or else by how much it falls short. It adds entries one by one, each time the one
// that gains most after a refit (orthogonal least squares; Chen, Billings and Luo 1989). Those of infinite importance come
// first, and those below least never. It uses up h, whose first rows become the pivoted Cholesky factor's.
func selectForward(h blas64.General, b, importance []float64, least, goal float64) (x []float64, short float64) {
	gradient, diagonal := slices.Clone(b), make([]float64, len(b))
	for j := range diagonal {
		if importance[j] > least {
			diagonal[j] = matrix.Row(h, j)[j]
		}
	}
	// The factor's columns are kept in the order of choice, so that the products pass over those that are done.
	order := make([]int, len(b))
	for j := range order {
		order[j] = j
	}
	rowOf := slices.Clone(order) // where each of H's rows is now
	var weights, column []float64
	explained, original := make([]float64, len(b)), make([]float64, len(b))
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
		done, from := len(weights), slices.Index(order, best)
		order[from], order[done] = order[done], best
		column = column[:0]
		for at := range done {
			row := matrix.Row(h, at)
			row[from], row[done] = row[done], row[from]
			column = append(column, row[done])
		}
		blas.Gemv(true, matrix.Part(h, 0, done, done, h.Cols-done), column, explained[done:])
		row, pivot := matrix.Row(h, done), math.Sqrt(diagonal[best])
		copy(original, matrix.Row(h, rowOf[best]))
		copy(matrix.Row(h, rowOf[best]), row)
		displaced := slices.Index(rowOf, done)
		rowOf[displaced] = rowOf[best]
		rowOf[best] = -1
		weight := gradient[best] / pivot
		for at := done + 1; at < len(order); at++ {
			j := order[at]
			row[at] = (original[j] - explained[at]) / pivot
			gradient[j], diagonal[j] = gradient[j]-weight*row[at], diagonal[j]-row[at]*row[at]
		}
		row[done], diagonal[best], goal = pivot, 0, goal-weight*weight
		weights = append(weights, weight)
	}
	x = make([]float64, len(b))
	for at := len(weights) - 1; at >= 0; at-- {
		row := matrix.Row(h, at)[:len(weights)]
		weights[at] = (weights[at] - blas.Dot(row[at+1:], weights[at+1:])) / row[at]
		x[order[at]] = weights[at]
	}
	return x, goal
}
