package problem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem/datafit"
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
	Loss     float64
	Gradient []float64 // negated, for all features
	Shift    Intercept // the intercept's Newton step, with the coefficients held still

	// Residuals and Curvatures have the sum of the rows', for each predictor.
	Residuals, Curvatures []float64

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
	Mean    []float64 // by how much each intercept falls as the coefficient rises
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
	residual, h := d.Derivatives(eta)
	m := NewtonModel{Loss: d.Loss(eta), Residuals: datafit.Sums(residual, d.Predictors())}
	if at.Lagged != nil {
		if _, held := d.Derivatives(d.Predict(*at.Lagged)); Serves(held.Diagonal, h.Diagonal) {
			m.Lagged, h = true, held
		}
	}
	m.Curvatures, m.Shift = h.Totals, h.Centre(residual)
	m.Gradient = d.Products(residual, nil)
	if at.From != nil {
		for i, before := range d.Predict(*at.From) {
			if change := math.Abs(eta[i] - before); d.Weight[i%d.Rows] > 0 && change > m.MaxChange {
				m.MaxChange = change
			}
		}
	}
	switch {
	case m.Lagged || at.Known >= len(at.Features):
	case d.Coupled:
		columns, predictors := d.Columns(at.Features)
		gram, mean := h.Gram(columns, predictors)
		for a := at.Known; a < len(columns); a++ {
			m.Columns = append(m.Columns, newtonColumn(matrix.Row(gram, a)[:a+1], matrix.Row(mean, a), columns[a]))
		}
	default:
		m.Columns = d.newtonColumns(d.X.Columns(nil, at.Features), at.Known, h.Diagonal)
	}
	return m
}

func newtonColumn(hessian, mean []float64, x matrix.Vector) NewtonColumn {
	return NewtonColumn{Hessian: hessian, Mean: mean, Stored: x.Len(), Sparse: x.Index != nil}
}

// newtonColumns describes the columns after the first known ones, under a diagonal curvature.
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
		described = append(described, newtonColumn(row, mean[a:a+1], x))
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
