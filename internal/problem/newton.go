package problem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// NewtonPoint asks for the expansion of a loss about a fit.
type NewtonPoint struct {
	Fit

	// From, if not nil, is the fit from which a step has led here.
	From *Fit

	// Lagged, if not nil, is the fit at which the caller's Hessian was formed. If that still serves, no other is sent.
	Lagged *Fit

	// Features are those of the Hessian, in any order. The caller has it already among the first Known.
	Features []int32
	Known    int
}

// NewtonModel is a loss's second-order expansion, with the intercept minimized out.
type NewtonModel struct {
	Loss      float64
	Gradient  []float64 // negated, for all features
	Shift     float64   // the intercept's Newton step, with the coefficients held still
	Curvature float64   // the sum of the rows'

	// MaxChange is the largest change, since NewtonPoint.From, in the linear predictor of a row with weight.
	MaxChange float64

	// Lagged says that the expansion has the curvatures of NewtonPoint.Lagged, and no Columns.
	Lagged bool

	// Columns has an entry for each of the features that were not known.
	Columns []NewtonColumn
}

// NewtonColumn is one feature's part of a NewtonModel.
type NewtonColumn struct {
	Hessian []float64 // with each feature before it, and with itself
	Mean    float64   // under the curvatures, or 0 without an intercept
	Stored  int       // entries
	Sparse  bool
}

// Serves reports whether no row's curvature differs from the held one by more than a factor of 1.4. A Newton step
// with the held ones then still removes most of the gradient, and a short one still lowers the objective.
func Serves(held, curvature []float64) bool {
	const drift = 1.4
	for i, h := range held {
		if curvature[i] > drift*h || h > drift*curvature[i] {
			return false
		}
	}
	return true
}

// Newton keeps nothing between calls.
func (d *Data) Newton(at NewtonPoint) NewtonModel {
	eta := d.Predict(at.Fit)
	residual, curvature := d.Residuals(eta)
	m := NewtonModel{Loss: d.Loss(eta)}
	if at.Lagged != nil {
		if _, held := d.Residuals(d.Predict(*at.Lagged)); Serves(held, curvature) {
			m.Lagged, curvature = true, held
		}
	}
	m.Curvature = floats.Sum(curvature)
	if d.Intercept {
		m.Shift = floats.Sum(residual) / m.Curvature
	}
	m.Gradient = d.centredProduct(residual, curvature, nil)
	if at.From != nil {
		for i, before := range d.Predict(*at.From) {
			if change := math.Abs(eta[i] - before); d.Weight[i] > 0 && change > m.MaxChange {
				m.MaxChange = change
			}
		}
	}
	if !m.Lagged && at.Known < len(at.Features) {
		m.Columns = d.newtonColumns(d.X.Columns(nil, at.Features), at.Known, curvature)
	}
	return m
}

// newtonColumns describes the columns after the first known ones.
func (d *Data) newtonColumns(columns []matrix.Vector, known int, curvature []float64) []NewtonColumn {
	total, mean := floats.Sum(curvature), make([]float64, len(columns))
	if d.Intercept {
		for a, x := range columns {
			mean[a] = x.Dot(curvature) / total
		}
	}
	products := lowerProducts(columns, known, curvature)
	varies, described := make([]bool, len(columns)), make([]NewtonColumn, 0, len(products))
	for a, x := range columns {
		_, squares := x.Moments(curvature)
		varies[a] = matrix.CentredSquares(squares, mean[a], total) > 0
		if a < known {
			continue
		}
		row := products[a-known]
		blas.Axpy(-total*mean[a], mean[:a+1], row)
		for b := range row {
			if !varies[a] || !varies[b] {
				row[b] = 0
			}
		}
		described = append(described, NewtonColumn{Hessian: row, Mean: mean[a], Stored: x.Len(), Sparse: x.Index != nil})
	}
	return described
}

// lowerProducts returns the rows after the first known ones of the lower triangle of XᵀWX.
func lowerProducts(columns []matrix.Vector, known int, w []float64) (rows [][]float64) {
	const blocking = 4 // how much faster the whole product is formed, for each entry
	if blocking*(len(columns)-known) > len(columns) {
		gram := matrix.ColumnGram(columns, w)
		for a := known; a < len(columns); a++ {
			rows = append(rows, matrix.Row(gram, a)[:a+1])
		}
		return rows
	}
	weighted := make([]float64, len(w))
	for a := known; a < len(columns); a++ {
		clear(weighted)
		columns[a].AddWeightedTo(weighted, 1, w)
		row := make([]float64, a+1)
		for b := range row {
			row[b] = columns[b].Dot(weighted)
		}
		rows = append(rows, row)
	}
	return rows
}
