package datafit

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

// Coupled is a Datafit whose Hessian in η is not diagonal. It is a sum of terms log Σ e^η, each over
// some entries of η, and of a linear one. Adding a constant to all of η does not change it.
type Coupled interface {
	// Couple is Expand, and also returns the Hessian.
	Couple(residual, curvature, eta []float64) Coupling
}

// IsCoupled reports whether the loss is Coupled.
func IsCoupled(f Datafit) bool {
	_, ok := f.(Coupled)
	return ok
}

// Coupling is the Hessian diag(D) − CᵀC. C has a row for each term: the shares of its entries, times the root of its
// weight. C_c is the columns for predictor c, and a product with it takes time linear in the rows. It never changes.
type Coupling interface {
	// Outer returns D, and Terms the number of C's rows.
	Outer() []float64
	Terms() int

	// Gather adds C_c·v to terms, and Scatter adds C_cᵀ·terms to v.
	Gather(terms, v []float64, c int)
	Scatter(v, terms []float64, c int)

	// Image returns C_c·x, which is sparse if it can be.
	Image(x matrix.Vector, c int) matrix.Vector
}

// Curvature is the Hessian H of any loss in η, at one point. It never changes.
type Curvature struct {
	Coupling // nil if H is diagonal

	// Diagonal is what Expand gives, and Totals its sum for each predictor.
	Diagonal, Totals []float64

	intercept bool

	// With several predictors, levels has C_c·1 for each, and factor is that of the intercepts' Hessian.
	levels, factor blas64.General
}

// DiagonalCurvature returns the Curvature of one predictor with the given diagonal.
func DiagonalCurvature(diagonal []float64, intercept bool) *Curvature {
	return &Curvature{Diagonal: diagonal, Totals: Sums(diagonal, 1), intercept: intercept}
}

// Expansion returns −∂Loss/∂η and the Hessian, for a loss of so many rows.
func Expansion(f Datafit, eta []float64, rows int, intercept bool) (residual []float64, h *Curvature) {
	residual, h = make([]float64, len(eta)), &Curvature{Diagonal: make([]float64, len(eta)), intercept: intercept}
	if coupled, ok := f.(Coupled); ok {
		h.Coupling = coupled.Couple(residual, h.Diagonal, eta)
	} else {
		f.Expand(residual, h.Diagonal, eta)
	}
	h.Totals = Sums(h.Diagonal, len(eta)/rows)
	if intercept && len(h.Totals) > 1 {
		h.factorIntercepts(rows)
	}
	return residual, h
}

// factorIntercepts makes the intercepts' Hessian regular, by a term that only their common shift meets. Its rows
// sum to zero, which gives its diagonal without cancellation.
func (h *Curvature) factorIntercepts(rows int) {
	const jitter = 1e-10 // for groups of classes that are separated from one another
	count, total, ones := len(h.Totals), floats.Sum(h.Totals), slices.Repeat([]float64{1}, rows)
	h.levels, h.factor = matrix.New(count, h.Terms()), matrix.New(count, count)
	for c := range count {
		h.Gather(matrix.Row(h.levels, c), ones, c)
	}
	blas.Syrk(false, -1, h.levels, 0, h.factor)
	for c, own := range h.Totals {
		row := matrix.Row(h.factor, c)
		row[c] = 0
		row[c] = jitter*own - floats.Sum(row)
		if own == 0 {
			row[c] = 1
		}
		blas.Axpy(own/total, h.Totals, row)
	}
	lapack.Cholesky(h.factor) // it fails only if η is not finite, which the solvers' results then show
}

// Shift returns the intercepts' Newton step, given each predictor's sum of residuals, which it uses up.
func (h *Curvature) Shift(sums []float64) Intercept {
	switch {
	case !h.intercept || h.Coupling != nil && len(sums) == 1:
		clear(sums)
	case len(sums) == 1:
		sums[0] /= h.Totals[0]
	default:
		lapack.CholeskySolve(h.factor, sums)
	}
	return sums
}

// Centre takes from residuals what the intercepts' Newton step would, and returns that step.
func (h *Curvature) Centre(residual []float64) Intercept {
	count := len(h.Totals)
	shift := h.Shift(Sums(residual, count))
	switch {
	case h.Coupling == nil:
		blas.Axpy(-shift[0], h.Diagonal, residual)
	case h.levels.Rows > 0:
		terms := make([]float64, h.Terms())
		blas.Gemv(true, h.levels, shift, terms)
		for c, b := range shift {
			blas.Axpy(-b, Part(h.Outer(), c, count), Part(residual, c, count))
			h.Scatter(Part(residual, c, count), terms, c)
		}
	}
	return shift
}

// Times replaces v by H·v.
func (h *Curvature) Times(v []float64) {
	if h.Coupling == nil {
		floats.Mul(v, h.Diagonal)
		return
	}
	count, terms := len(h.Totals), make([]float64, h.Terms())
	for c := range count {
		h.Gather(terms, Part(v, c, count), c)
	}
	floats.Mul(v, h.Outer())
	floats.Scale(-1, terms)
	for c := range count {
		h.Scatter(Part(v, c, count), terms, c)
	}
}

// Noise returns a random vector whose covariance is H: the diagonal's roots with random signs ε. For a coupled loss
// it is H·D^(−1/2)·ε, whose covariance is H where no two terms share an entry, and otherwise a little less.
func (h *Curvature) Noise(rng *rand.Rand) []float64 {
	noise := make([]float64, len(h.Diagonal))
	for i, v := range h.Diagonal {
		switch {
		case v > 0 && h.Coupling == nil:
			noise[i] = math.Sqrt(v) * float64(2*rng.IntN(2)-1)
		case v > 0:
			noise[i] = float64(2*rng.IntN(2)-1) / math.Sqrt(max(v, h.Outer()[i]))
		}
	}
	if h.Coupling != nil {
		h.Times(noise)
	}
	return noise
}

// Products returns B·H·Bᵀ, where each row of B is as long as η.
func (h *Curvature) Products(b blas64.General) blas64.General {
	rows := make([]matrix.Vector, b.Rows)
	for at := range rows {
		rows[at].Value = matrix.Row(b, at)
	}
	if h.Coupling == nil {
		return matrix.ColumnGram(rows, h.Diagonal)
	}
	products, images := matrix.ColumnGram(rows, h.Outer()), matrix.New(b.Rows, h.Terms())
	for at, row := range rows {
		for c := range h.Totals {
			h.Gather(matrix.Row(images, at), Part(row.Value, c, len(h.Totals)), c)
		}
	}
	blas.Syrk(false, -1, images, 1, products)
	return products
}

// Gram returns the Hessian in some coefficients, with the intercepts minimized out. Each has a column of X and a
// predictor. mean has a row for each: by how much the intercepts then fall as it rises.
func (h *Curvature) Gram(columns []matrix.Vector, predictors []int) (gram, mean blas64.General) {
	count := len(h.Totals)
	mean = matrix.New(len(columns), count)
	if h.Coupling == nil {
		gram = matrix.ColumnGram(columns, h.Diagonal)
		if h.intercept {
			for a, x := range columns {
				mean.Data[a] = x.Dot(h.Diagonal) / h.Totals[0]
			}
			matrix.Centre(gram, mean.Data, h.Totals[0])
		}
		return gram, mean
	}
	images, outer := make([]matrix.Vector, len(columns)), make([]float64, len(columns))
	for a, x := range columns {
		images[a] = h.Image(x, predictors[a])
	}
	gram = matrix.ColumnGram(images, slices.Repeat([]float64{1}, h.Terms()))
	floats.Scale(-1, gram.Data)
	h.addOuter(gram, outer, columns, predictors)
	if h.levels.Rows > 0 {
		cross := matrix.New(len(columns), count)
		for a, image := range images {
			row := matrix.Row(cross, a)
			for c := range row {
				row[c] = -image.Dot(matrix.Row(h.levels, c))
			}
			row[predictors[a]] = 0
			row[predictors[a]] = -floats.Sum(row)
			copy(matrix.Row(mean, a), row)
			h.Shift(matrix.Row(mean, a))
		}
		blas.Gemm(false, true, -1, cross, mean, 1, gram)
	}
	var flat []int
	for a, squares := range outer {
		if matrix.Row(gram, a)[a] <= matrix.Cancelled*squares {
			flat = append(flat, a)
		}
	}
	matrix.Flatten(gram, flat)
	return gram, mean
}

// addOuter adds XᵀDX to gram, predictor by predictor, and sets diagonal to its diagonal.
func (h *Curvature) addOuter(gram blas64.General, diagonal []float64, columns []matrix.Vector, predictors []int) {
	places, own := make([][]int, len(h.Totals)), make([][]matrix.Vector, len(h.Totals))
	for a, c := range predictors {
		places[c], own[c] = append(places[c], a), append(own[c], columns[a])
	}
	for c := range places {
		block := matrix.ColumnGram(own[c], Part(h.Outer(), c, len(places)))
		for at, a := range places[c] {
			from, to := matrix.Row(block, at), matrix.Row(gram, a)
			for other, b := range places[c] {
				to[b] += from[other]
			}
			diagonal[a] = from[at]
		}
	}
}
