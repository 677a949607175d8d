package problem

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem/cv"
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

	// Fresh keeps the dataset from holding on to a constant Hessian, for a caller that needs it once.
	Fresh bool

	// Uniform expands the squared error of the linear predictor, whatever the family.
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

// Expansion draws the probes as Xᵀ times the curvatures' roots with random signs.
func (d *Data) Expansion(at Point) Expansion {
	e, w := Expansion{}, d.Weight
	if !at.Uniform {
		_, eta := d.Refit(at.Coef)
		residual, curvature := d.Residuals(eta)
		for _, i := range cv.Weighted(curvature) {
			e.Pearson += residual[i] * (residual[i] / curvature[i])
		}
		e.Loss, e.Gradient, w = d.Loss(eta), d.centredProduct(residual, curvature, at.Features), curvature
	}
	rng := d.study.Random(ProbeStream)
	for range at.Probes {
		noise := make([]float64, len(w))
		for _, i := range cv.Weighted(w) {
			noise[i] = math.Sqrt(w[i]) * float64(2*rng.IntN(2)-1)
		}
		e.Probes = append(e.Probes, d.centredProduct(noise, w, at.Features))
	}
	switch constant := at.Uniform || d.IsSquared(); {
	case !at.Hessian:
	case at.Features != nil:
		e.Hessian = d.hessianOf(at.Features, w)
	case constant && !at.Fresh:
		e.Hessian = d.Gram().General
	default:
		e.Hessian = d.Hessian(w).General
	}
	return e
}

// centredProduct returns Xᵀr for columns that are centred under the weights. It uses up r.
func (d *Data) centredProduct(r, w []float64, features Features) []float64 {
	if d.Intercept {
		blas.Axpy(-floats.Sum(r)/floats.Sum(w), w, r)
	}
	_, p := d.X.Dims()
	if features == nil {
		product := make([]float64, p)
		d.X.TransMulVec(product, r)
		return product
	}
	columns := matrix.Select(d.X, features)
	return columns.Products(r)
}

func (d *Data) hessianOf(features Features, w []float64) blas64.General {
	hessian := matrix.ColumnGram(d.X.Columns(nil, features), w)
	if d.Intercept {
		mean := make([]float64, len(features))
		for at, column := range d.X.Columns(nil, features) {
			mean[at] = column.Dot(w) / floats.Sum(w)
		}
		matrix.Centre(hessian, mean, floats.Sum(w))
	}
	return hessian
}

// lastCurvature keeps the rows' curvatures at the point of the last product, since many follow at one point.
type lastCurvature struct {
	sync.Mutex
	coef      matrix.Vector
	curvature []float64
}

// HessianProducts multiplies each vector by the Hessian at a point.
func (d *Data) HessianProducts(at Point, vectors [][]float64) [][]float64 {
	w := d.Weight
	if !at.Uniform && !d.IsSquared() {
		last := Memo(d, func() *lastCurvature { return new(lastCurvature) })
		last.Lock()
		if last.curvature == nil || !floats.Equal(last.coef.Value, at.Coef.Value) {
			_, eta := d.Refit(at.Coef)
			_, last.curvature = d.Residuals(eta)
			last.coef = at.Coef
		}
		w = last.curvature
		last.Unlock()
	}
	products := make([][]float64, len(vectors))
	for v, vector := range vectors {
		eta := make([]float64, len(w))
		d.X.MulVec(eta, at.Features.With(vector))
		floats.Mul(eta, w)
		products[v] = d.centredProduct(eta, w, at.Features)
	}
	return products
}

// FourthMoments leaves out α_k.
func (d *Data) FourthMoments() []float64 {
	return d.X.FourthMoments(floats.ScaleTo(make([]float64, d.Rows), d.Size/floats.Sum(d.Weight), d.Weight))
}
