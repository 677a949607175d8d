// Package problem states the convex problems that a transfer fit is made of, and
// turns the caller's datasets and options into their checked, standardized form.
package problem

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/problem/matrix"
)

// Data is a standardized dataset. A fold of it is the same rows under other weights.
type Data struct {
	// ID is the dataset's place in Study.Data, which its folds share. The target's is 0.
	ID int

	Family    glm.Family
	Intercept bool
	X         matrix.Matrix
	Y, Offset []float64

	// Weight multiplies each row's loss. It includes α_k.
	Weight []float64

	// Size is n_k, which multiplies the penalties.
	Size float64

	// Conversion, if not nil, has what each feature was multiplied by to bring it to the target's unit.
	Conversion []float64

	// LambdaQ, if fixed, is this source's own λq.
	LambdaQ core.Param

	// Null is the intercept of the model without features, and Spread that model's
	// sum of squared Pearson residuals, against which optimality is measured.
	// Information is the sum of its rows' curvatures.
	Null, Spread, Information float64

	// Held has the rows that a fold holds out, where it is to be scored on them.
	Held []int

	// Remote is nil unless the rows are in another process. There is then no Y, Offset or
	// Weight, X has only its size and origin, and all else is learnt through a Question.
	Remote *Remote

	parent *Data // from which it was derived, if any
	memo   sync.Map
}

// Derive returns the dataset with other row weights and another offset.
func (d *Data) Derive(weight, offset []float64) *Data {
	derived := &Data{
		ID: d.ID, Family: d.Family, Intercept: d.Intercept, X: d.X, Y: d.Y, Offset: offset, Weight: weight,
		parent: d, Size: d.Size * (floats.Sum(weight) / floats.Sum(d.Weight)),
	}
	derived.fitNull()
	return derived
}

// converted returns values that scale with the features, in the target's units.
func (d *Data) converted(values []float64) []float64 {
	if d.Conversion == nil {
		return values
	}
	return floats.MulTo(make([]float64, len(values)), values, d.Conversion)
}

// Whole returns the dataset from which d was derived.
func (d *Data) Whole() *Data { return d.parent }

// Memo returns build's result for d, which is computed once for each type T.
func Memo[T any](d *Data, build func() T) T {
	once, found := d.memo.Load((*T)(nil))
	if !found {
		once, _ = d.memo.LoadOrStore((*T)(nil), sync.OnceValue(build))
	}
	return once.(func() T)()
}

func (d *Data) fitNull() {
	d.Null, d.Spread, d.Information = d.BestIntercept(d.Offset), 0, 0
	for i, w := range d.Weight {
		mean := d.Family.Mean(d.Offset[i] + d.Null)
		variance := max(d.Family.Variance(mean), MinVariance)
		d.Spread += w * (d.Y[i] - mean) * (d.Y[i] - mean) / variance
		d.Information += w * variance
	}
	if d.Family != glm.Gaussian { // their dispersion is 1, whatever the residuals
		d.Spread = max(d.Spread, floats.Sum(d.Weight))
	}
}

// MinVariance bounds a row's curvature from below, so that Newton steps stay finite.
const MinVariance = 1e-12

// BestIntercept returns the b that minimizes the loss at eta + b, or 0 for a model
// without intercepts. If there is no minimum, it returns a b far out on that side.
func (d *Data) BestIntercept(eta []float64) float64 {
	if !d.Intercept {
		return 0
	}
	if d.Family == glm.Gaussian {
		first := floats.MaxIdx(d.Weight) // measuring from one row keeps a constant response exact
		base, sum := d.Y[first]-eta[first], 0.0
		for i, w := range d.Weight {
			sum += w * (d.Y[i] - eta[i] - base)
		}
		return base + sum/floats.Sum(d.Weight)
	}
	const (
		steps   = 100
		maxStep = 2 // undamped Newton steps on a logistic curve can diverge
	)
	total := floats.Sum(d.Weight)
	b := d.Family.Link(floats.Dot(d.Weight, d.Y)/total) - floats.Dot(d.Weight, eta)/total
	if math.IsInf(b, 0) {
		return math.Copysign(-math.Log(MinVariance), b)
	}
	for range steps {
		var slope, curve float64
		for i, w := range d.Weight {
			mean := d.Family.Mean(eta[i] + b)
			slope += w * (mean - d.Y[i])
			curve += w * max(d.Family.Variance(mean), MinVariance)
		}
		step := max(-maxStep, min(maxStep, slope/curve))
		if b -= step; math.Abs(step) < 1e-9 { // the next would be its square
			break
		}
	}
	return b
}

// Predict returns the linear predictor of every row.
func (d *Data) Predict(fit Fit) []float64 {
	eta := make([]float64, len(d.Y))
	d.X.MulVec(eta, fit.Coef)
	for i, o := range d.Offset {
		eta[i] += o + fit.Intercept
	}
	return eta
}

// Loss returns the weighted sum of the rows' losses at eta.
func (d *Data) Loss(eta []float64) float64 {
	var sum float64
	for i, w := range d.Weight {
		if w > 0 {
			sum += w * d.Family.Loss(d.Y[i], eta[i])
		}
	}
	return sum
}

// Expand gives the weighted loss's expansion about eta: residual is minus its first
// derivative in each row, and curvature its second.
func (d *Data) Expand(residual, curvature, eta []float64) {
	for i, w := range d.Weight {
		mean := d.Family.Mean(eta[i])
		residual[i] = w * (d.Y[i] - mean)
		curvature[i] = w * max(d.Family.Variance(mean), MinVariance)
	}
}

// EffectiveRows returns the number of equally weighted rows that are worth as much as d's.
func (d *Data) EffectiveRows() float64 {
	return math.Pow(floats.Sum(d.Weight)/floats.Norm(d.Weight, 2), 2)
}

// Events returns the number of rows on which a finite intercept depends: those of the rarer class, or with
// a count above zero. It is the largest int if there is no such need.
func (d *Data) Events() int {
	if !d.Intercept || d.Family == glm.Gaussian {
		return math.MaxInt
	}
	var zero, other int
	for i, w := range d.Weight {
		if w > 0 && d.Y[i] == 0 {
			zero++
		} else if w > 0 {
			other++
		}
	}
	if d.Family == glm.Binomial {
		return min(zero, other)
	}
	return other
}

// Degenerate says why no finite intercept fits the response, or returns "".
func (d *Data) Degenerate() string {
	switch {
	case d.Events() > 0:
		return ""
	case d.Family == glm.Binomial:
		return "its response has only one class"
	}
	return "its counts are all zero"
}
