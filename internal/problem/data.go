// Package problem turns the caller's datasets and options into their checked, standardized form, a Study,
// and states the convex problems that a transfer fit is made of.
package problem

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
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
func (d *Data) Dataset() Dataset { return Dataset{&d.Outline, d} }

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

// CrossValidation splits the rows into parts, and returns the first count folds that can be fitted.
// One that lacks a class's only row cannot.
func (d *Data) CrossValidation(parts, count int, rng *rand.Rand) (folds []*Data) {
	for _, split := range d.Splitter.Split(d.Weight, parts, rng) {
		if len(folds) == count {
			break
		}
		if fold := d.Fold(split); fold.Events().Count > 0 {
			folds = append(folds, fold)
		}
	}
	return folds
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
	d.Null, d.Spread, d.Information, d.UsedRows = d.BestIntercept(d.Offset), 0, 0, 0
	residual, curvature := d.NullResiduals()
	for i, v := range curvature {
		if v > 0 {
			d.Spread, d.Information, d.UsedRows = d.Spread+residual[i]*(residual[i]/v), d.Information+v, d.UsedRows+1
		}
	}
	d.TotalWeight = floats.Sum(d.Weight)
	d.Spread = max(d.Spread, d.LeastDispersion()*d.TotalWeight)
}

// NullResiduals returns Residuals at the model without features.
func (d *Data) NullResiduals() (residual, curvature []float64) {
	eta := append([]float64(nil), d.Offset...)
	floats.AddConst(d.Null, eta)
	return d.Residuals(eta)
}

// Residuals returns what Expand gives at eta.
func (d *Data) Residuals(eta []float64) (residual, curvature []float64) {
	residual, curvature = make([]float64, len(eta)), make([]float64, len(eta))
	d.Expand(residual, curvature, eta)
	return residual, curvature
}

// Predict returns the linear predictor of every row.
func (d *Data) Predict(fit Fit) []float64 {
	eta := make([]float64, d.Len())
	d.X.MulVec(eta, fit.Coef)
	for i, o := range d.Offset {
		eta[i] += o + fit.Intercept
	}
	return eta
}

// Refit returns the best intercept for the coefficients, and the linear predictor with it.
func (d *Data) Refit(coef matrix.Vector) (intercept float64, eta []float64) {
	eta = d.Predict(Fit{Coef: coef})
	intercept = d.BestIntercept(eta)
	floats.AddConst(intercept, eta)
	return intercept, eta
}

// IsSquared reports whether the loss is squared error, for which solvers have a fast path.
func (d *Data) IsSquared() bool { return datafit.IsSquared(d.Datafit) }

// EffectiveRows returns the number of equally weighted rows that are worth as much as d's (Kish 1965).
func (d *Data) EffectiveRows() float64 {
	return math.Pow(floats.Sum(d.Weight)/floats.Norm(d.Weight, 2), 2)
}

// NewScore returns a score in which no row has been held out yet.
func (d *Data) NewScore() cv.Score {
	return cv.Score{
		Deviance: make([]float64, d.Rows), Weight: make([]float64, d.Rows), Units: d.Splitter.Units(),
		Floor: d.LeastDispersion() * min(1, 4*d.Information/floats.Sum(d.Weight)),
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

// Hessian is a loss's second derivatives in θ, with the intercept minimized out.
type Hessian struct {
	blas64.General

	// Mean has the columns' means under the curvatures, and is zero without an intercept.
	Mean []float64
}

// Hessian returns (X − Mean)ᵀ·diag(curvature)·(X − Mean).
func (d *Data) Hessian(curvature []float64) Hessian {
	h := Hessian{General: d.X.Gram(curvature)}
	h.Mean = make([]float64, h.Rows)
	if d.Intercept {
		total := floats.Sum(curvature)
		d.X.TransMulVec(h.Mean, curvature)
		floats.Scale(1/total, h.Mean)
		matrix.Centre(h.General, h.Mean, total)
	}
	return h
}

// Gram returns the Hessian of a gaussian loss. It is shared: do not change it.
// A fold's is the whole dataset's less that of the rows which it holds out.
func (d *Data) Gram() Hessian {
	return Memo(d, func() Hessian {
		if d.parent == nil {
			return d.Hessian(d.Weight)
		}
		if slices.Equal(d.Weight, d.parent.Weight) {
			return d.parent.Gram()
		}
		held := floats.SubTo(make([]float64, len(d.Weight)), d.parent.Weight, d.Weight)
		if floats.Min(held) < 0 || floats.Sum(held) > floats.Sum(d.Weight) {
			return d.Hessian(d.Weight)
		}
		return d.parent.Gram().less(d.Hessian(held), floats.Sum(held), floats.Sum(d.Weight))
	})
}

// less returns the Hessian of the rows that remain when a part is taken away, given the total
// weights of that part and of the rest. It overwrites part.
func (h Hessian) less(part Hessian, taken, rest float64) Hessian {
	// The whole is the two parts' Hessians plus a term for the distance between their means.
	apart := floats.SubTo(make([]float64, len(h.Mean)), part.Mean, h.Mean)
	floats.AddScaledTo(part.Mean, h.Mean, -taken/rest, apart)
	var flat []int
	for j := range h.Rows {
		whole, row := matrix.Row(h.General, j), matrix.Row(part.General, j)
		blas.Axpy(apart[j]*taken*(taken+rest)/rest, apart, row)
		floats.SubTo(row, whole, row)
		if row[j] <= matrix.Cancelled*whole[j] {
			flat = append(flat, j)
		}
	}
	matrix.Flatten(part.General, flat)
	return part
}
