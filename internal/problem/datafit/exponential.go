package datafit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
)

// minVariance bounds a row's curvature from below, so that Newton steps stay finite.
const minVariance = 1e-12

// floored is max(variance, minVariance), as a branch that is all but never taken.
func floored(variance float64) float64 {
	if variance < minVariance {
		return minVariance
	}
	return variance
}

// exponential is Σ w_i ℓ(y_i, η_i) for an exponential family, from its formulas alone.
type exponential struct {
	family   glm.Family
	formulas families.Formulas
	Rows
}

func (e exponential) Len() int                { return len(e.Y) }
func (e exponential) Strata() []float64       { return e.Y }
func (e exponential) HasDispersion() bool     { return true }
func (e exponential) CurvatureBound() float64 { return math.Inf(1) }

func (e exponential) LeastDispersion() float64 {
	if families.Of(e.family).HasUnit {
		return 0
	}
	return 1
}

func (e exponential) Reweighted(weight []float64) Datafit {
	e.Weight = weight
	return New(e.family, e.Rows)
}

func (e exponential) Loss(eta []float64) (sum float64) {
	for i, w := range e.Weight {
		if w > 0 {
			sum += w * e.formulas.Loss(e.Y[i], eta[i])
		}
	}
	return sum
}

func (e exponential) Expand(residual, curvature, eta []float64) {
	for i, w := range e.Weight {
		own, second := families.Derivatives(e.formulas, e.Y[i], eta[i])
		residual[i], curvature[i] = w*own, w*floored(second)
	}
}

func (e exponential) Events() Events {
	if families.Of(e.family).IsCount {
		return Events{e.count(0), "with a count above zero", "its counts are all zero"}
	}
	return Events{Count: math.MaxInt}
}

func (e exponential) Deviances(eta []float64, rows []int) []float64 {
	deviances := make([]float64, len(rows))
	for at, i := range rows {
		deviances[at] = families.Deviance(e.formulas, e.Y[i], eta[i])
	}
	return deviances
}

// BestIntercept takes Newton steps from the intercept that would be exact if η were constant.
func (e exponential) BestIntercept(eta []float64) Intercept {
	const (
		steps   = 100
		maxStep = 2 // undamped Newton steps on a logistic curve can diverge
	)
	if !e.Intercept {
		return Intercept{0}
	}
	total := floats.Sum(e.Weight)
	b := e.formulas.Link(floats.Dot(e.Weight, e.Y)/total) - floats.Dot(e.Weight, eta)/total
	if math.IsInf(b, 0) {
		return Intercept{math.Copysign(-math.Log(minVariance), b)}
	}
	loss, moved, residual, curvature := e.Reweighted(e.Weight), make([]float64, len(eta)), make([]float64, len(eta)), make([]float64, len(eta))
	for range steps {
		copy(moved, eta)
		floats.AddConst(b, moved)
		loss.Expand(residual, curvature, moved)
		step := max(-maxStep, min(maxStep, -floats.Sum(residual)/floats.Sum(curvature)))
		b -= step
		if math.Abs(step) < 1e-9 { // the next would be its square
			break
		}
	}
	return Intercept{b}
}

// count returns the number of rows with weight whose response is not the given one, if the model has an intercept.
func (e exponential) count(other float64) (rows int) {
	if !e.Intercept {
		return math.MaxInt
	}
	for i, w := range e.Weight {
		if w > 0 && e.Y[i] != other {
			rows++
		}
	}
	return rows
}

type binomial struct{ exponential }

func (b binomial) Expand(residual, curvature, eta []float64) {
	blas.Exp(floats.ScaleTo(curvature, -1, eta))
	for i, w := range b.Weight {
		mean := 1 / (1 + curvature[i])
		residual[i], curvature[i] = w*(b.Y[i]-mean), w*floored(mean*(1-mean))
	}
}

func (b binomial) CurvatureBound() float64 { return floats.Sum(b.Weight) / 4 }

func (binomial) HasDispersion() bool { return false }

func (b binomial) Events() Events {
	return Events{min(b.count(0), b.count(1)), "of its rarer class", "its response has only one class"}
}

// proportions is binomial for shares of several trials, which the weights count.
type proportions struct{ binomial }

func newBinomial(e exponential) Datafit {
	b := binomial{e}
	if slices.ContainsFunc(e.Y, func(y float64) bool { return y > 0 && y < 1 }) {
		return proportions{b}
	}
	return b
}

func (proportions) HasDispersion() bool { return true }

// LeastDispersion is one over the trials of the row to which a typical trial belongs.
func (p proportions) LeastDispersion() float64 {
	return min(1, floats.Sum(p.Weight)/floats.Dot(p.Weight, p.Weight))
}

type poisson struct{ exponential }

func (p poisson) Expand(residual, curvature, eta []float64) {
	copy(curvature, eta)
	blas.Exp(curvature)
	most := p.formulas.Mean(math.Inf(1))
	for i, w := range p.Weight {
		mean := curvature[i]
		if mean > most {
			mean = most
		}
		residual[i], curvature[i] = w*(p.Y[i]-mean), w*floored(mean)
	}
}

type squared struct{ exponential }

func (s squared) Expand(residual, curvature, eta []float64) {
	for i, w := range s.Weight {
		residual[i], curvature[i] = w*(s.Y[i]-eta[i]), w
	}
}

func (s squared) CurvatureBound() float64 { return floats.Sum(s.Weight) }

// BestIntercept is the residuals' mean. Measuring it from one row keeps a constant response exact.
func (s squared) BestIntercept(eta []float64) Intercept {
	if !s.Intercept {
		return Intercept{0}
	}
	first := floats.MaxIdx(s.Weight)
	base, sum := s.Y[first]-eta[first], 0.0
	for i, w := range s.Weight {
		sum += w * (s.Y[i] - eta[i] - base)
	}
	return Intercept{base + sum/floats.Sum(s.Weight)}
}
