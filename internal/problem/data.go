// Package problem turns the caller's datasets and options into their checked, standardized form, a Study,
// and states the convex problems that a transfer fit is made of.
package problem

import (
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Data is a standardized dataset whose rows are in this process. A fold of it is the same rows under other weights.
type Data struct {
	Outline
	datafit.Datafit
	X         matrix.Matrix
	Offset    []float64
	Intercept bool
	Splitter  cv.Splitter

	// Weight multiplies each row's loss. It includes α_k.
	Weight []float64

	// Split is that of a fold.
	Split cv.Split

	study  *Study
	parent *Data // from which it was derived, if any
	memo   sync.Map
}

// Dataset returns d as a member of a study or a problem.
func (d *Data) Dataset() Dataset { return Dataset{&d.Outline, d, d} }

// Derive returns the dataset with other row weights and another offset.
func (d *Data) Derive(weight, offset []float64) *Data {
	derived := &Data{
		Outline: d.Outline, Datafit: d.Reweighted(weight), X: d.X, Offset: offset, Intercept: d.Intercept, Splitter: d.Splitter,
		Weight: weight, study: d.study, parent: d,
	}
	derived.Size *= floats.Sum(weight) / floats.Sum(d.Weight)
	derived.fitNull()
	return derived
}

// Fold returns the training rows of a split.
func (d *Data) Fold(split cv.Split) *Data {
	fold := d.Derive(cv.Only(d.Weight, split.Train), d.Offset)
	fold.Split = split
	return fold
}

// CrossValidation splits the rows into parts, and returns the first count folds that can be fitted, and whether
// it passed over any. One that lacks a class's only row cannot. A fold of whole groups or times may lack nearly all of a
// class, and then does not score its rows, whose losses would be large and arbitrary whatever the model.
func (d *Data) CrossValidation(parts, count int, rng *rand.Rand) (folds []*Data, skipped bool) {
	for _, split := range d.Splitter.Split(d.Weight, parts, rng) {
		if len(folds) == count {
			break
		}
		fold := d.Fold(split)
		if d.Splitter.Units() != nil {
			fold.Split.Test, _ = datafit.Seen(fold.Datafit, split.Test)
		}
		if d.skips(fold.Datafit, split, skipped) {
			skipped = true
		} else if len(fold.Split.Test) > 0 {
			folds = append(folds, fold)
		}
	}
	return folds, skipped
}

// Memo returns build's result for d, which is computed once for each type T.
func Memo[T any](d *Data, build func() T) T {
	once, found := d.memo.Load((*T)(nil))
	if !found {
		once, _ = d.memo.LoadOrStore((*T)(nil), sync.OnceValue(build))
	}
	return once.(func() T)()
}

// fitNull fills in what the outline says of the model without features.
func (d *Data) fitNull() {
	d.Null, d.Spread, d.Information = d.BestIntercept(d.Offset), 0, 0
	residual, curvature := d.NullResiduals()
	for i, v := range curvature {
		if v > 0 {
			d.Spread, d.Information = d.Spread+residual[i]*(residual[i]/v), d.Information+v
		}
	}
	if d.Coupled = datafit.IsCoupled(d.Datafit); d.Coupled { // whose Pearson residuals say nothing of the response's scale
		d.Spread = 0
	}
	d.Information /= float64(d.Predictors())
	d.TotalWeight, d.UsedRows = floats.Sum(d.Weight), floats.Count(func(w float64) bool { return w > 0 }, d.Weight)
	d.Squared, d.KishRows = d.IsSquared(), math.Pow(d.TotalWeight/floats.Norm(d.Weight, 2), 2)
	d.Spread = max(d.Spread, d.LeastDispersion()*d.TotalWeight)
}

// NullResiduals returns Residuals at the model without features.
func (d *Data) NullResiduals() (residual, curvature []float64) {
	eta := append([]float64(nil), d.Offset...)
	d.Null.AddTo(eta)
	return d.Residuals(eta)
}

// Residuals returns what Expand gives at eta.
func (d *Data) Residuals(eta []float64) (residual, curvature []float64) {
	residual, curvature = make([]float64, len(eta)), make([]float64, len(eta))
	d.Expand(residual, curvature, eta)
	return residual, curvature
}

// Derivatives returns the residuals and the whole Hessian at eta.
func (d *Data) Derivatives(eta []float64) (residual []float64, h *datafit.Curvature) {
	return datafit.Expansion(d.Datafit, eta, d.Rows, d.Intercept)
}

// IsSquared reports whether the loss is squared error, for which solvers have a fast path.
func (d *Data) IsSquared() bool { return datafit.IsSquared(d.Datafit) }

// NewScore returns a score in which no row has been held out yet.
func (d *Data) NewScore() cv.Score {
	return cv.Score{
		Deviance: make([]float64, d.Rows), Weight: make([]float64, d.Rows), Units: d.Splitter.Units(),
		Floor: d.LeastDispersion() * min(1, 4*d.Information/floats.Sum(d.Weight)), Unit: datafit.NoiseUnit(d.Datafit),
	}
}

// ScoreOf scores coefficients from other data on all of d, with d's own intercept.
func (d *Data) ScoreOf(coef matrix.Vector) cv.Score {
	score, rows := d.NewScore(), cv.Weighted(d.Weight)
	_, eta := d.Refit(coef)
	for at, deviance := range d.Deviances(eta, rows) {
		score.Deviance[rows[at]] = deviance
	}
	score.Weight = d.Weight
	return score
}
