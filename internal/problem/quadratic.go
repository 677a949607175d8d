package problem

import (
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Features picks some of the features, in rising order. Nil picks all.
type Features []int32

// Of returns the picked entries of x.
func (f Features) Of(x []float64) []float64 {
	if f == nil {
		return x
	}
	picked := make([]float64, len(f))
	for at, j := range f {
		picked[at] = x[j]
	}
	return picked
}

// With returns the coefficients that have the given values on the picked features.
func (f Features) With(values []float64) matrix.Vector { return matrix.Vector{Index: f, Value: values} }

// Point says where to expand a loss, and how much to return.
type Point struct {
	Coef     matrix.Vector
	Features Features // on which all vectors and matrices are taken
	Probes   int
	Hessian  bool

	// Uniform expands the squared error of one linear predictor, whatever the family.
	Uniform bool
}

// Expansion is a loss and its derivatives in the coefficients, with the intercept minimized out.
type Expansion struct {
	Loss     float64
	Pearson  float64   // the sum of squared Pearson residuals
	Gradient []float64 // negated

	// Probes are gradients that pure noise would give: random vectors whose covariance is the Hessian.
	// The same point always gives the same ones.
	Probes [][]float64

	// Hessian is shared: do not change it.
	Hessian blas64.General
}

// Expansion draws the probes as Xᵀ times noise in the rows.
func (d *Data) Expansion(at Point) Expansion {
	e, h := Expansion{}, datafit.DiagonalCurvature(d.Weight, d.Intercept)
	if !at.Uniform {
		_, eta := d.Refit(at.Coef)
		var residual []float64
		residual, h = d.Derivatives(eta)
		for _, i := range cv.Weighted(h.Diagonal) {
			e.Pearson += residual[i] * (residual[i] / h.Diagonal[i])
		}
		e.Loss, e.Gradient = d.Loss(eta), d.centredProduct(residual, h, at.Features)
	}
	rng := d.study.Random(ProbeStream)
	for range at.Probes {
		e.Probes = append(e.Probes, d.centredProduct(h.Noise(rng), h, at.Features))
	}
	_, held := d.memo.Load((*Hessian)(nil)) // a Gram matrix for which no solver has asked is not worth keeping
	switch {
	case !at.Hessian:
	case at.Features != nil:
		e.Hessian, _ = h.Gram(d.Columns(at.Features))
	case h.Coupling != nil:
		e.Hessian, _ = h.Gram(d.Columns(All(len(e.Gradient))))
	case held && (at.Uniform || d.IsSquared()):
		e.Hessian = d.Gram().General
	default:
		e.Hessian = d.Hessian(h.Diagonal).General
	}
	return e
}

// centredProduct returns Xᵀr with the intercepts minimized out. It uses up r.
func (d *Data) centredProduct(r []float64, h *datafit.Curvature, features Features) []float64 {
	h.Centre(r)
	return d.Products(r, features)
}

// lastCurvature keeps the curvature at the point of the last product, since many follow at one point.
type lastCurvature struct {
	sync.Mutex
	coef      matrix.Vector
	curvature *datafit.Curvature
}

// HessianProducts multiplies each vector by the Hessian at a point.
func (d *Data) HessianProducts(at Point, vectors [][]float64) [][]float64 {
	h := datafit.DiagonalCurvature(d.Weight, d.Intercept)
	if !at.Uniform && !d.IsSquared() {
		last := Memo(d, func() *lastCurvature { return new(lastCurvature) })
		last.Lock()
		if last.curvature == nil || !floats.Equal(last.coef.Value, at.Coef.Value) {
			_, eta := d.Refit(at.Coef)
			_, last.curvature = d.Derivatives(eta)
			last.coef = at.Coef
		}
		h = last.curvature
		last.Unlock()
	}
	products := make([][]float64, len(vectors))
	for v, vector := range vectors {
		eta := make([]float64, len(h.Diagonal))
		d.MulVec(eta, at.Features.With(vector))
		h.Times(eta)
		products[v] = d.centredProduct(eta, h, at.Features)
	}
	return products
}

// FourthMoments leaves out α_k.
func (d *Data) FourthMoments() []float64 {
	return d.X.FourthMoments(floats.ScaleTo(make([]float64, d.Rows), d.Size/floats.Sum(d.Weight), d.Weight))
}
