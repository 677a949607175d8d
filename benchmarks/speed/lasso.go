package main

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// lasso is the problem that kindred and the peers all solve. Its arithmetic shares nothing
// with the solvers that it judges.
type lasso struct {
	core.Dataset
	family  glm.Family
	lambdas []float64
	byTime  []int // the rows, latest first
}

// newLasso standardizes the design in place, and gives it glmnet's default λs.
func newLasso(d *design, family glm.Family) lasso {
	l := lasso{Dataset: d.data, family: family}
	l.respond(d.threshold)
	l.standardize()

	rows, cols := l.X.Dims()
	var largest float64
	for _, residual := range l.nullResiduals() {
		pull := make([]float64, cols)
		l.each(func(i, j int, x *float64) { pull[j] += *x * residual[i] / float64(rows) })
		largest = max(largest, floats.Norm(pull, math.Inf(1)))
	}
	span := 1e-4
	if rows < cols {
		span = 0.01
	}
	l.lambdas = floats.LogSpan(make([]float64, 100), largest, span*largest)
	return l
}

// standardize gives each column that varies unit variance, and centres dense ones.
func (l lasso) standardize() {
	rows, cols := l.X.Dims()
	sum, squares, n := make([]float64, cols), make([]float64, cols), float64(rows)
	l.each(func(_, j int, x *float64) { sum[j], squares[j] = sum[j]+*x, squares[j]+*x**x })
	_, dense := l.X.(*mat.Dense)
	l.each(func(_, j int, x *float64) {
		mean := sum[j] / n
		if dense {
			*x -= mean
		}
		if variance := squares[j]/n - mean*mean; variance > 0 {
			*x /= math.Sqrt(variance)
		}
	})
}

// each visits the stored entries of X.
func (l lasso) each(visit func(i, j int, x *float64)) {
	for i := range l.Y {
		index, values := l.row(i)
		for at := range values {
			j := at
			if index != nil {
				j = int(index[at])
			}
			visit(i, j, &values[at])
		}
	}
}

// row returns row i of X. A dense one has no index.
func (l lasso) row(i int) (index []int32, values []float64) {
	if x, ok := l.X.(*core.CSR); ok {
		return x.RawRow(i)
	}
	return nil, l.X.(*mat.Dense).RawRowView(i)
}

// objective returns the mean loss plus λ‖θ‖₁. coef has each predictor's coefficients in turn.
func (l lasso) objective(lambda float64, intercepts, coef []float64) float64 {
	_, cols := l.X.Dims()
	etas := mat.NewDense(len(l.Y), len(intercepts), nil)
	for i := range l.Y {
		index, values := l.row(i)
		for c, eta := range intercepts {
			part := coef[c*cols:][:cols]
			if len(index) < len(values) {
				eta += floats.Dot(values, part)
			}
			for at, j := range index {
				eta += values[at] * part[j]
			}
			etas.Set(i, c, eta)
		}
	}
	return l.loss(etas)/float64(len(l.Y)) + lambda*floats.Norm(coef, 1)
}
