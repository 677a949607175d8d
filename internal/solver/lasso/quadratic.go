package lasso

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// quadratic is one dataset's loss, or its second-order expansion, as a function of
// the coefficients, with the intercept minimized out. It keeps track of a current
// point. An index i is a place in the working set.
type quadratic interface {
	// use sets the working set.
	use(features []int32)

	// curvature is the second derivative in coefficient i, and negGrad minus the first.
	curvature(i int) float64
	negGrad(i int) float64

	// kktScale turns a change in coefficient i into the violation of optimality that calls for
	// it, given the curvature h with any ridge. It is √h where the loss has not flattened out.
	kktScale(i int, h float64) float64

	// negGrads returns negGrad for the given features, or for all if that is nil, indexed by feature.
	// It may use scratch.
	negGrads(scratch []float64, only []int32) []float64

	// move adds delta to coefficient i.
	move(i int, delta float64)

	// try returns the change in value if delta were added to the coefficients, and accept adds it.
	try(delta []float64) float64
	accept()

	// hessian returns the second derivatives among the given coefficients.
	hessian(places []int) blas64.General

	// cost returns the multiplications in a typical negGrad and move, and in an entry of hessian.
	cost() (move, entry float64)

	// intercept returns the best intercept, given the current coefficients.
	intercept(coef matrix.Vector) problem.Intercept
}

// usesGram reports whether d's whole Gram matrix is worth keeping: a row of it is then
// no longer than a few columns of X, and it is small, or much smaller than X.
func usesGram(d *problem.Data) bool {
	_, p := d.X.Dims()
	return d.IsSquared() && gramPays(p, d.X.Stored())
}

func gramPays(p, stored int) bool {
	const small = 2048 // features: 32 MB
	column := stored / p
	return p <= 3*column && (p <= small || 4*p <= column)
}

// moments are the sufficient statistics of a gaussian dataset, about its weighted means.
type moments struct {
	gram        blas64.General // XᵀWX
	diagonal    []float64
	cross, mean []float64 // XᵀWy, and the columns' means
}

func newMoments(d *problem.Data) *moments {
	m := momentsOf(d.Gram(), make([]float64, d.Gram().Rows))
	residual, _ := d.NullResiduals()
	m.centredProducts(m.cross, d.X, residual)
	return m
}

// centredProducts sets dst to (X − mean)ᵀ·residual, which is exactly 0 for a column that does not vary.
func (m *moments) centredProducts(dst []float64, x matrix.Matrix, residual []float64) {
	x.TransMulVec(dst, residual)
	floats.AddScaled(dst, -floats.Sum(residual), m.mean)
	for j, square := range m.diagonal {
		if square == 0 {
			dst[j] = 0
		}
	}
}

func momentsOf(gram problem.Hessian, cross []float64) *moments {
	p := len(cross)
	m := &moments{gram: gram.General, mean: gram.Mean, cross: cross, diagonal: make([]float64, p)}
	for j := range p {
		m.diagonal[j] = m.gram.Data[j*p+j]
		if m.diagonal[j] == 0 {
			m.cross[j] = 0
		}
	}
	return m
}

// gramLoss is a gaussian loss held as its Gram matrix. It never reads the rows, and
// always knows the whole gradient.
type gramLoss struct {
	*moments
	null      float64
	features  []int32
	all, fall []float64 // every feature's negative gradient, and the fall in it that try found
}

// cachedGradient is a gramLoss's negative gradient at a solution. It saves the next solve a pass over the Gram matrix.
type cachedGradient struct {
	coef matrix.Vector
	all  []float64
}

func newGramLoss(m *moments, null float64, start problem.Fit, known cachedGradient) *gramLoss {
	g := &gramLoss{moments: m, null: null, fall: make([]float64, len(m.cross))}
	if known.all != nil && slices.Equal(known.coef.Index, start.Coef.Index) && slices.Equal(known.coef.Value, start.Coef.Value) {
		g.all = slices.Clone(known.all)
		return g
	}
	g.all = slices.Clone(m.cross)
	for at, t := range start.Coef.Value {
		blas.Axpy(-t, matrix.Row(m.gram, start.Coef.Position(at)), g.all)
	}
	return g
}

func (g *gramLoss) row(i int) []float64                   { return matrix.Row(g.gram, int(g.features[i])) }
func (g *gramLoss) use(features []int32)                  { g.features = features }
func (g *gramLoss) curvature(i int) float64               { return g.diagonal[g.features[i]] }
func (g *gramLoss) negGrad(i int) float64                 { return g.all[g.features[i]] }
func (g *gramLoss) negGrads([]float64, []int32) []float64 { return g.all }
func (g *gramLoss) move(i int, delta float64)             { blas.Axpy(-delta, g.row(i), g.all) }
func (g *gramLoss) accept()                               { blas.Axpy(-1, g.fall, g.all) }
func (g *gramLoss) cost() (move, entry float64)           { return float64(len(g.all)), 1 }

func (g *gramLoss) kktScale(_ int, h float64) float64 { return math.Sqrt(h) }

func (g *gramLoss) intercept(coef matrix.Vector) problem.Intercept {
	return problem.Intercept{g.null - coef.Dot(g.mean)}
}

func (g *gramLoss) try(delta []float64) float64 {
	clear(g.fall)
	for i, d := range delta {
		if d != 0 {
			blas.Axpy(d, g.row(i), g.fall)
		}
	}
	var change float64
	for i, j := range g.features {
		change += delta[i] * (g.fall[j]/2 - g.all[j])
	}
	return change
}

func (g *gramLoss) hessian(places []int) blas64.General {
	h, features := matrix.New(len(places), len(places)), make([]int32, len(places))
	for a, i := range places {
		features[a] = g.features[i]
	}
	for a, i := range places {
		from, to := g.row(i), matrix.Row(h, a)[:len(features)]
		for b, j := range features {
			to[b] = from[j]
		}
	}
	return h
}
