package problem

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Anchor is a fit about which a loss has been expanded.
type Anchor struct {
	Fit
	eta []float64 // which stays with the rows, and saves predicting them again
}

// NewtonPoint asks for the expansion of a loss about a fit.
type NewtonPoint struct {
	Fit

	// From, if not nil, is where a step has come from.
	From *Anchor

	// Features are those that the Hessian must have, in rising order. If Held still serves, they are added to it.
	Features []int32
	Held     HeldHessian
}

// NewtonModel is a loss's second-order expansion, with the intercept minimized out.
type NewtonModel struct {
	Anchor
	Gradient []float64 // negated, for all features
	Hessian  HeldHessian
	Shift    Intercept // the intercept's Newton step, with the coefficients held still

	// Residuals and Curvatures have the sum of the rows', for each predictor.
	Residuals, Curvatures []float64

	// MaxChange is the largest change, since NewtonPoint.From, in the linear predictor of a row with weight.
	// LossChange returns the change in the loss over a share of that step.
	MaxChange  float64
	LossChange func(share float64) float64
}

// HeldHessian is a loss's Hessian on some features, in the order in which they were added. It never changes.
type HeldHessian struct {
	At       Fit // where it was formed
	Features []int32

	// Rows has the lower triangle, or whole rows if all features were added at once.
	Rows     [][]float64
	Diagonal []float64

	// Means says, for one feature after another, by how much each intercept falls as the coefficient rises.
	Means []float64

	curvature *datafit.Curvature // at At. It stays with the rows.
}

// Missing returns those of the features that h does not have.
func (h HeldHessian) Missing(features []int32) []int32 {
	held := slices.Sorted(slices.Values(h.Features))
	return slices.DeleteFunc(slices.Clone(features), func(j int32) bool {
		_, found := slices.BinarySearch(held, j)
		return found
	})
}

// serves reports whether no row's curvature differs from the held one by more than a factor of 1.4. A Newton step with the held
// ones then still removes most of the gradient, and a short one still lowers the objective. A coupled loss's diagonal shows less.
// Keeping a Hessian from one solve to the next is worth 1.1× to 1.8× on real studies.
func serves(held, now *datafit.Curvature) bool {
	drift := 1.4
	if now.Coupling != nil {
		drift = 1
	}
	for i, h := range held.Diagonal {
		if now.Diagonal[i] > drift*h || h > drift*now.Diagonal[i] {
			return false
		}
	}
	return true
}

// Newton keeps nothing between calls.
func (d *Data) Newton(at NewtonPoint) NewtonModel {
	eta, held := d.Predict(at.Fit), at.Held
	residual, h := d.Derivatives(eta)
	if held.curvature == nil && len(held.Features) > 0 {
		_, held.curvature = d.Derivatives(d.Predict(held.At))
	}
	if held.curvature == nil || !serves(held.curvature, h) {
		held = HeldHessian{At: at.Fit, curvature: h}
	}
	m := NewtonModel{
		Anchor: Anchor{at.Fit, eta}, Hessian: d.extend(held, held.Missing(at.Features)),
		Residuals: datafit.Sums(residual, d.Predictors()), Curvatures: held.curvature.Totals,
	}
	m.Shift = held.curvature.Centre(residual)
	m.Gradient = d.Products(residual, nil)
	if at.From == nil {
		return m
	}
	from := at.From.eta
	if from == nil {
		from = d.Predict(at.From.Fit)
	}
	for i, before := range from {
		if change := math.Abs(eta[i] - before); change > m.MaxChange && d.Weight[i%d.Rows] > 0 {
			m.MaxChange = change
		}
	}
	before := sync.OnceValue(func() float64 { return d.Loss(from) })
	m.LossChange = func(share float64) float64 {
		between := floats.SubTo(make([]float64, len(eta)), eta, from)
		return d.Loss(floats.AddScaledTo(between, from, share, between)) - before()
	}
	return m
}

// Moments shares the Gram matrix.
func (d *Data) Moments() NewtonModel {
	return Memo(d, func() NewtonModel {
		m, gram := d.Newton(NewtonPoint{Fit: Fit{Intercept: d.Null}}), d.Gram()
		m.Anchor, m.Hessian = Anchor{Fit: m.Fit}, HeldHessian{Features: All(gram.Rows)}
		m.Hessian.add(gram.General, gram.Mean, 0)
		return m
	})
}

// extend returns h with more features.
func (d *Data) extend(h HeldHessian, more []int32) HeldHessian {
	const blocking = 4 // how much faster a whole product is formed, for each entry
	if len(more) == 0 {
		return h
	}
	known := len(h.Features)
	h.Features, h.Rows, h.Diagonal, h.Means = slices.Concat(h.Features, more), slices.Clip(h.Rows), slices.Clip(h.Diagonal), slices.Clip(h.Means)
	switch _, p := d.X.Dims(); {
	case !d.Coupled && len(more) == p:
		whole := d.Hessian(h.curvature.Diagonal)
		h.add(whole.General, whole.Mean, 0)
	case d.Coupled || blocking*len(more) > len(h.Features):
		gram, means := h.curvature.Gram(d.Columns(h.Features))
		h.add(gram, means.Data, known)
	default:
		h.addProducts(d.X.Columns(nil, h.Features), known)
	}
	return h
}

// add appends the rows of a Hessian on all of h.Features, after the known ones.
func (h *HeldHessian) add(gram blas64.General, means []float64, known int) {
	for a := known; a < gram.Rows; a++ {
		h.Rows, h.Diagonal = append(h.Rows, matrix.Row(gram, a)), append(h.Diagonal, matrix.Row(gram, a)[a])
	}
	h.Means = append(h.Means, means[len(means)/gram.Rows*known:]...)
}

// addProducts is add for a few of the features, given the columns of all, under a diagonal curvature.
func (h *HeldHessian) addProducts(columns []matrix.Vector, known int) {
	weight := h.curvature.Diagonal
	centred := make([]float64, len(weight))
	for a := known; a < len(columns); a++ {
		clear(centred)
		columns[a].AddWeightedTo(centred, 1, weight)
		row, squares := make([]float64, a+1), columns[a].Dot(centred)
		h.Means = append(h.Means, h.curvature.Centre(centred)...)
		for b := range row {
			row[b] = columns[b].Dot(centred)
		}
		if row[a] <= matrix.Cancelled*squares {
			clear(row)
		}
		h.Rows, h.Diagonal = append(h.Rows, row), append(h.Diagonal, row[a])
	}
}
