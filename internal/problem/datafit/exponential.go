package datafit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/glm"
)

// minVariance bounds a row's curvature from below, so that Newton steps stay finite.
const minVariance = 1e-12

// exponential is Σ w_i ℓ(y_i, η_i) for an exponential family with its canonical link.
type exponential struct {
	family glm.Family
	Rows
}

func (e exponential) Len() int                 { return len(e.Y) }
func (e exponential) Strata() []float64        { return e.Y }
func (e exponential) LeastDispersion() float64 { return 1 }

func (e exponential) HasDispersion() bool { return true }

func (e exponential) Reweighted(weight []float64) Datafit {
	return New(e.family, Rows{e.Y, weight, e.Intercept})
}

func (e exponential) Loss(eta []float64) (sum float64) {
	for i, w := range e.Weight {
		if w > 0 {
			sum += w * e.family.Loss(e.Y[i], eta[i])
		}
	}
	return sum
}

func (e exponential) Expand(residual, curvature, eta []float64) {
	for i, w := range e.Weight {
		mean := e.family.Mean(eta[i])
		residual[i] = w * (e.Y[i] - mean)
		curvature[i] = w * max(e.family.Variance(mean), minVariance)
	}
}

func (e exponential) Deviances(eta []float64, rows []int) []float64 {
	deviances := make([]float64, len(rows))
	for at, i := range rows {
		deviances[at] = e.family.Deviance(e.Y[i], eta[i])
	}
	return deviances
}

// BestIntercept takes Newton steps from the intercept that would be exact if η were constant.
func (e exponential) BestIntercept(eta []float64) float64 {
	const (
		steps   = 100
		maxStep = 2 // undamped Newton steps on a logistic curve can diverge
	)
	if !e.Intercept {
		return 0
	}
	total := floats.Sum(e.Weight)
	b := e.family.Link(floats.Dot(e.Weight, e.Y)/total) - floats.Dot(e.Weight, eta)/total
	if math.IsInf(b, 0) {
		return math.Copysign(-math.Log(minVariance), b)
	}
	for range steps {
		var gradient, curvature float64
		for i, w := range e.Weight {
			mean := e.family.Mean(eta[i] + b)
			gradient += w * (mean - e.Y[i])
			curvature += w * max(e.family.Variance(mean), minVariance)
		}
		step := max(-maxStep, min(maxStep, gradient/curvature))
		b -= step
		if math.Abs(step) < 1e-9 { // the next would be its square
			break
		}
	}
	return b
}

// count returns the number of rows with weight whose response is zero, or is not, if the model has an intercept.
func (e exponential) count(zero bool) (rows int) {
	if !e.Intercept {
		return math.MaxInt
	}
	for i, w := range e.Weight {
		if w > 0 && (e.Y[i] == 0) == zero {
			rows++
		}
	}
	return rows
}

type binomial struct{ exponential }

func (b binomial) CurvatureBound() float64 { return floats.Sum(b.Weight) / 4 }

func (binomial) HasDispersion() bool { return false }

func (b binomial) Events() Events {
	return Events{min(b.count(true), b.count(false)), "of its rarer class", "its response has only one class"}
}

type poisson struct{ exponential }

func (poisson) CurvatureBound() float64 { return math.Inf(1) }

func (p poisson) Events() Events {
	return Events{p.count(false), "with a count above zero", "its counts are all zero"}
}

type squared struct{ exponential }

func (s squared) CurvatureBound() float64 { return floats.Sum(s.Weight) }
func (squared) LeastDispersion() float64  { return 0 }
func (squared) Events() Events            { return Events{Count: math.MaxInt} }

// BestIntercept is the residuals' mean. Measuring it from one row keeps a constant response exact.
func (s squared) BestIntercept(eta []float64) float64 {
	if !s.Intercept {
		return 0
	}
	first := floats.MaxIdx(s.Weight)
	base, sum := s.Y[first]-eta[first], 0.0
	for i, w := range s.Weight {
		sum += w * (s.Y[i] - eta[i] - base)
	}
	return base + sum/floats.Sum(s.Weight)
}
