package nuclear

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

// form is a way of solving with H + ρI.
type form int

const (
	byFeatures  form = iota // Cholesky of BᵀB + ρI
	byRows                  // Cholesky of BBᵀ + ρI, and Woodbury's identity
	byIteration             // conjugate gradients
)

// formFor takes the smaller factor, unless X is so sparse that a solve with it would cost
// more than many passes over X.
func formFor(n, p, stored int) form {
	const passes = 20
	switch side := min(n, p); {
	case side*side > passes*(stored+n+p):
		return byIteration
	case n < p:
		return byRows
	}
	return byFeatures
}

func formOf(x matrix.Matrix) form {
	n, p := x.Dims()
	return formFor(n, p, x.Stored())
}

// WorkingBytes has counts that were measured.
func (Norm) WorkingBytes(d problem.Footprint) float64 {
	n, p := d.Rows, d.Columns
	words := (30+45*d.Folds)*p + 8*n // the iterates of every candidate and fold
	if d.Predictors > 1 {
		words += 40 * d.Folds * n // the curvatures that each candidate keeps
	}
	form, perFold := formFor(int(n), int(p), int(d.Stored)), 1.5 // Hessians and factors
	if d.Target {
		perFold *= 2
	}
	if !d.Squared { // a factor does not share its Hessian with others
		perFold *= 1.5
	}
	if form != byIteration {
		words += min(n, p) * min(n, p) * (2.5 + perFold*d.Folds)
	}
	if form == byRows && !d.Sparse {
		return 8*d.Predictors*words + matrix.RoundedBytes(d.Stored)
	}
	return 8 * d.Predictors * words
}

// hessian is H = BᵀB, where B is X with its columns centred under the rows' curvatures (if
// there is an intercept) and its rows multiplied by their roots. It is never changed.
type hessian struct {
	*problem.Data
	form
	curvature, root []float64
	total           float64
	product         blas64.General // BᵀB by features, BBᵀ by rows
	diagonal        []float64      // of XᵀVX, by iteration
}

func newHessian(d *problem.Data, curvature []float64) *hessian {
	h := &hessian{Data: d, form: formOf(d.X), curvature: slices.Clone(curvature), total: floats.Sum(curvature)}
	for _, v := range curvature {
		h.root = append(h.root, math.Sqrt(v))
	}
	n, p := d.X.Dims()
	switch h.form {
	case byFeatures:
		if d.IsSquared() {
			h.product = d.Gram().General
		} else {
			h.product = d.Hessian(curvature).General
		}
	case byRows:
		kernel, mean := d.X.Kernel(), make([]float64, n)
		if d.Intercept { // centring K subtracts mean_i + mean_j from K_ij
			blas.Gemv(false, kernel, curvature, mean)
			floats.Scale(1/h.total, mean)
			floats.AddConst(-h.weightedMean(mean)/2, mean)
		}
		h.product = matrix.New(n, n)
		for i := range n {
			row := matrix.Row(h.product, i)
			blas.AxpyMul(h.root[i], h.root, matrix.Row(kernel, i), row)
			blas.AxpyMul(-h.root[i], h.root, mean, row)
			blas.Axpy(-h.root[i]*mean[i], h.root, row)
		}
	case byIteration:
		h.diagonal = make([]float64, p)
		var column []matrix.Vector
		for j := range h.diagonal {
			column = d.X.Columns(column[:0], []int32{int32(j)})
			_, h.diagonal[j] = column[0].Moments(curvature)
		}
	}
	return h
}

// weightedMean returns the mean of eta under the curvatures, which the intercept absorbs, or 0 without one.
func (h *hessian) weightedMean(eta []float64) float64 {
	if !h.Intercept {
		return 0
	}
	return blas.Dot(h.curvature, eta) / h.total
}

// centre subtracts from residuals what the intercept takes up, and returns its change.
func (h *hessian) centre(residual []float64) float64 {
	if !h.Intercept {
		return 0
	}
	shift := floats.Sum(residual) / h.total
	blas.Axpy(-shift, h.curvature, residual)
	return shift
}

// system is H + ρI, ready to be solved with. It is never changed, so solves can share it.
type system struct {
	*hessian
	rho    float64
	factor blas64.General

	// rounded, if not nil, stands in for X. A solve then leaves a residual of about roundOff times its right-hand side.
	rounded  *matrix.Rounded
	roundOff float64
}

// mostRoundOff is the largest that is worth the faster products.
const mostRoundOff = 0.01

// round takes X's rounded copy if it serves. Woodbury's identity magnifies its error by up to ‖H‖/ρ.
func (s *system) round() {
	rounded := matrix.Round(s.X)
	if rounded == nil {
		return
	}
	var norm float64 // Gershgorin's bound
	for i := range s.product.Rows {
		norm = max(norm, floats.Norm(matrix.Row(s.product, i), 1))
	}
	if roundOff := rounded.Error * (1 + norm/s.rho); roundOff <= mostRoundOff {
		s.rounded, s.roundOff = rounded, roundOff
	}
}

// mul sets rows to B·x.
func (s *system) mul(rows, x []float64) {
	if s.rounded != nil {
		s.rounded.MulVec(rows, x)
	} else {
		s.X.MulVec(rows, matrix.Vector{Value: x})
	}
	floats.AddConst(-s.weightedMean(rows), rows)
	floats.Mul(rows, s.root)
}

// transMul sets x to Bᵀ·rows, and uses up rows.
func (s *system) transMul(x, rows []float64) {
	floats.Mul(rows, s.root)
	s.centre(rows)
	if s.rounded != nil {
		s.rounded.TransMulVec(x, rows)
	} else {
		s.X.TransMulVec(x, rows)
	}
}

func (h *hessian) plus(rho float64) (*system, error) {
	s := &system{hessian: h, rho: rho}
	if h.form == byIteration {
		return s, nil
	}
	if h.form == byRows {
		s.round()
	}
	s.factor = matrix.New(h.product.Rows, h.product.Rows)
	copy(s.factor.Data, h.product.Data)
	for i := range s.factor.Rows {
		matrix.Row(s.factor, i)[i] += rho
	}
	if !lapack.Cholesky(s.factor) {
		return nil, errors.New("a Hessian could not be factored, because the features' sizes are too far apart: " +
			"standardize them, and fit intercepts if their means are large")
	}
	return s, nil
}

// Bytes returns the size of its matrices, for a process that keeps it on another's behalf.
func (s *system) Bytes() int { return 8 * (len(s.factor.Data) + len(s.product.Data) + 2*len(s.root)) }

// scratch is the storage for solves.
type scratch struct {
	rows    []float64
	vectors [4][]float64
}

func newScratch(x matrix.Matrix) (w scratch) {
	n, features := x.Dims()
	w.rows = make([]float64, n)
	for i := range w.vectors {
		if i == 0 || formOf(x) == byIteration {
			w.vectors[i] = make([]float64, features)
		}
	}
	return w
}

// solve replaces g by (H + ρI)⁻¹·g.
func (s *system) solve(g []float64, w *scratch) {
	switch s.form {
	case byFeatures:
		lapack.CholeskySolve(s.factor, g)
	case byRows: // (g − Bᵀ(BBᵀ + ρI)⁻¹B·g)/ρ
		s.mul(w.rows, g)
		lapack.CholeskySolve(s.factor, w.rows)
		s.transMul(w.vectors[0], w.rows)
		blas.Axpy(-1, w.vectors[0], g)
		floats.Scale(1/s.rho, g)
	case byIteration:
		s.conjugateGradients(g, w)
	}
}

// conjugateGradients is preconditioned by the diagonal. Where each sample has one entry, H is
// diagonal but for the centring, and two steps are exact. The site corrects what is left.
func (s *system) conjugateGradients(g []float64, w *scratch) {
	const (
		steps     = 100
		reduction = 1e-3
	)
	residual, direction, image, scaled := w.vectors[0], w.vectors[1], w.vectors[2], w.vectors[3]
	copy(residual, g)
	clear(g)
	clear(direction)
	first, last := 0.0, 1.0
	for range steps {
		for j, r := range residual {
			scaled[j] = r / (s.diagonal[j] + s.rho)
		}
		size := blas.Dot(residual, scaled)
		first = max(first, size)
		if size <= reduction*reduction*first {
			return
		}
		floats.AddScaledTo(direction, scaled, size/last, direction)
		s.mul(w.rows, direction)
		s.transMul(image, w.rows)
		blas.Axpy(s.rho, direction, image)
		length := size / blas.Dot(direction, image)
		blas.Axpy(length, direction, g)
		blas.Axpy(-length, image, residual)
		last = size
	}
}
