package problem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/sys/matrix"
)

// NewtonPoint asks for the expansion of a loss about a fit.
type NewtonPoint struct {
	Fit

	// From, if not nil, is the fit from which a step has led here.
	From *Fit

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

// Newton keeps nothing between calls.
func (d *Data) Newton(at NewtonPoint) NewtonModel {
	eta := d.Predict(at.Fit)
	residual, curvature := d.Residuals(eta)
	m := NewtonModel{Loss: d.Loss(eta), Curvature: floats.Sum(curvature)}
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
	if at.Known == len(at.Features) {
		return m
	}
	hessian := d.hessianOf(at.Features, curvature)
	for a, x := range d.X.Columns(nil, at.Features[at.Known:]) {
		a += at.Known
		column := NewtonColumn{Hessian: matrix.Row(hessian, a)[:a+1], Stored: x.Len(), Sparse: x.Index != nil}
		if d.Intercept {
			column.Mean = x.Dot(curvature) / m.Curvature
		}
		m.Columns = append(m.Columns, column)
	}
	return m
}
