package problem

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// With several predictors for each row, the design is I ⊗ X: θ has all of the first predictor's coefficients, then
// the second's, and so on. The solvers and the tuning call each of θ's entries a feature.

// Intercept has an entry for each predictor.
type Intercept = datafit.Intercept

// MulVec sets eta to the design times θ, for as many predictors as eta has room for.
func (d *Data) MulVec(eta []float64, theta matrix.Vector) {
	_, p := d.X.Dims()
	if len(eta) == d.Rows {
		d.X.MulVec(eta, theta)
		return
	}
	for c := range len(eta) / d.Rows {
		d.X.MulVec(eta[c*d.Rows:][:d.Rows], theta.Range(c*p, (c+1)*p))
	}
}

// TransMulVec sets dst to the design's transpose times r.
func (d *Data) TransMulVec(dst, r []float64) { matrix.TransMulVecs(d.X, dst, r) }

// Products returns the design's transpose times r, on the given features.
func (d *Data) Products(r []float64, features Features) []float64 {
	_, p := d.X.Dims()
	if features == nil {
		products := make([]float64, len(r)/d.Rows*p)
		d.TransMulVec(products, r)
		return products
	}
	products := make([]float64, len(features))
	columns, predictors := d.Columns(features)
	for at, column := range columns {
		products[at] = column.Dot(r[predictors[at]*d.Rows:][:d.Rows])
	}
	return products
}

// Columns returns each feature's column of X, and its predictor. Nil stands for no features.
func (d *Data) Columns(features []int32) (columns []matrix.Vector, predictors []int) {
	_, p := d.X.Dims()
	index, predictors := make([]int32, len(features)), make([]int, len(features))
	for at, j := range features {
		index[at], predictors[at] = j%int32(p), int(j)/p
	}
	return d.X.Columns(make([]matrix.Vector, 0, len(index)), index), predictors
}

// Predict returns the linear predictors of every row.
func (d *Data) Predict(fit Fit) []float64 {
	eta := make([]float64, d.Len())
	d.MulVec(eta, fit.Coef)
	floats.Add(eta, d.Offset)
	fit.Intercept.AddTo(eta)
	return eta
}

// Refit returns the best intercept for the coefficients, and the linear predictor with it.
func (d *Data) Refit(coef matrix.Vector) (intercept Intercept, eta []float64) {
	eta = d.Predict(Fit{Coef: coef})
	intercept = d.BestIntercept(eta)
	intercept.AddTo(eta)
	return intercept, eta
}

// Complete returns a fit to d as it is to predict new rows: with a finite chance of the classes that d lacks.
func (d *Data) Complete(fit Fit) Fit {
	for c := range fit.Intercept {
		if fit.Intercept.Lacks(c) {
			fit.Intercept = datafit.Complete(d.Datafit, fit.Intercept, d.Predict(fit))
			break
		}
	}
	return fit
}

// All returns the numbers of count features.
func All(count int) Features {
	features := slices.Grow(Features{}, count)
	for j := range count {
		features = append(features, int32(j))
	}
	return features
}
