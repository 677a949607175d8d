// Package heldout scores a model of any family on rows that its fit has not seen.
package heldout

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/problem/calibration"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/problem/survival"
	"github.com/kindred/kindred/internal/sys/families"
)

// Rows are responses with a model's linear predictors. Only the rows that have weight are scored.
type Rows struct {
	Y, Events []float64 // a multinomial response is a place among the model's classes
	Weights   []float64
	Eta       []float64 // with classes, all rows' first and then all rows' second, as a Datafit has them
}

// Predict returns a dataset's rows with the model's linear predictors.
func Predict(model *core.Model, d core.Dataset) (Rows, error) {
	eta, err := model.LinearPredictors(d.X, d.Offset)
	if err != nil {
		return Rows{}, err
	}
	return Rows{Y: d.Y, Events: d.Events, Weights: Weights(d), Eta: mat.DenseCopyOf(eta.T()).RawMatrix().Data}, nil
}

// Weights returns the dataset's, which are 1 if it has none.
func Weights(d core.Dataset) []float64 {
	if d.Weights != nil {
		return d.Weights
	}
	ones := make([]float64, len(d.Y))
	floats.AddConst(1, ones)
	return ones
}

// Units returns the independent unit of each row that has weight, as cv.Score takes them. It is nil if each row is its own.
func Units(d core.Dataset) (units []int) {
	if all := cv.For(nil, d.KeepTogether, d.TimeOrder).Units(); all != nil {
		for _, i := range cv.Weighted(Weights(d)) {
			units = append(units, all[i])
		}
	}
	return units
}

// Weighted returns a copy of the rows that have weight.
func (r Rows) Weighted() Rows {
	keep := func(values []float64) (kept []float64) {
		for at, value := range values {
			if r.Weights[at%len(r.Y)] > 0 {
				kept = append(kept, value)
			}
		}
		return kept
	}
	return Rows{keep(r.Y), keep(r.Events), keep(r.Weights), keep(r.Eta)}
}

// Ties returns the partial likelihood that a cox model was fitted by.
func Ties(model *core.Model) core.Ties {
	if model.Options == nil {
		return core.TiesEfron
	}
	return cmp.Or(model.Options.Ties, core.TiesEfron)
}

// Deviances returns those of the rows that have weight. If the others trained the model, train has their
// weights, and a cox model is scored by the cross-validated partial likelihood. Otherwise train is nil.
func (r Rows) Deviances(model *core.Model, train []float64) []float64 {
	all := r.Weights
	if train != nil {
		all = floats.AddTo(make([]float64, len(train)), train, r.Weights)
	}
	rows := datafit.Rows{Y: r.Y, Events: r.Events, Ties: Ties(model), Classes: len(model.Classes), Weight: all, Intercept: !families.Of(model.Family).HasEvents}
	return datafit.New(model.Family, rows).Deviances(r.Eta, cv.Weighted(r.Weights))
}

// Agreement returns a cox model's concordance or a multinomial one's accuracy, with the weight of the events or rows that it
// rests on. That is 0 for other families, and if no two times can be compared.
func (r Rows) Agreement(family glm.Family) (value, weight float64) {
	switch traits := families.Of(family); {
	case traits.HasEvents:
		if c, ok := survival.Concordance(r.Y, r.Events, r.Eta, r.Weights); ok {
			return c, floats.Dot(r.Events, r.Weights)
		}
	case traits.HasClasses:
		return Accuracy(r.Confusion()), floats.Sum(r.Weights)
	}
	return 0, 0
}

// Calibration compares the model's predictions with the responses.
func (r Rows) Calibration(model *core.Model) *core.Calibration {
	rows := calibration.Rows{Y: r.Y, Events: r.Events, Weight: r.Weights}
	switch traits := families.Of(model.Family); {
	case traits.HasEvents:
		horizon, logHazard := calibration.Horizon(model.Baseline), slices.Clone(r.Eta)
		floats.AddConst(calibration.LogHazard(model.Baseline, horizon), logHazard)
		return rows.OfRisks(logHazard, horizon)
	case traits.HasClasses:
		return rows.OfClasses(r.Eta)
	}
	return rows.OfMeans(model.Family, r.Eta)
}

// Confusion returns the weight of each class's rows, by their likeliest class.
func (r Rows) Confusion() [][]float64 {
	rows := len(r.Y)
	eta := mat.NewDense(len(r.Eta)/rows, rows, r.Eta)
	confusion, own := make([][]float64, len(r.Eta)/rows), make([]float64, len(r.Eta)/rows)
	for c := range confusion {
		confusion[c] = make([]float64, len(confusion))
	}
	for i, y := range r.Y {
		confusion[int(y)][floats.MaxIdx(mat.Col(own, i, eta))] += r.Weights[i]
	}
	return confusion
}

// Accuracy returns the share of a confusion matrix that is on its diagonal, or NaN if it is all zero.
func Accuracy(confusion [][]float64) float64 {
	var right, all float64
	for c, row := range confusion {
		right, all = right+row[c], all+floats.Sum(row)
	}
	if all == 0 {
		return math.NaN()
	}
	return right / all
}
