package nuclear

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

// gramLimit is the least threshold, relative to the matrix, at which the eigenvalues of its
// Gram matrix give the singular values near the threshold to 1e-13 of the largest.
const gramLimit = 1e-3

// thresholder is singular value thresholding (Cai, Candès and Shen 2010):
// U·diag(σ)·Vᵀ ↦ U·diag(max(σ − by, 0))·Vᵀ.
type thresholder struct {
	svd   decomposition
	shape core.Shape

	// tangent, if not nil, changes the norm to R(θ) − ⟨tangent, θ⟩.
	tangent, shifted []float64

	*spectrum
}

// newThresholder linearizes the concave part of the MCP at earlier = U·diag(σ)·Vᵀ, which keeps the problem
// convex: the tangent is U·diag(1 − LLAWeight(σ))·Vᵀ.
func (s *solver) newThresholder(earlier []float64, at float64) (*thresholder, error) {
	t := &thresholder{shape: s.shape, spectrum: newSpectrum(min(s.shape.Rows, s.shape.Cols), s.shape.Rows*s.shape.Cols)}
	if earlier == nil {
		return t, nil
	}
	if err := t.svd.of(earlier, s.shape); err != nil {
		return nil, err
	}
	t.tangent, t.shifted = make([]float64, len(earlier)), make([]float64, len(earlier))
	t.svd.compose(t.tangent, func(_ int, value float64) float64 { return 1 - problem.LLAWeight(value, at) })
	return t, nil
}

func (t *thresholder) Shrink(dst, v []float64, by float64) error {
	if t.tangent != nil && !math.IsInf(by, 1) {
		v = floats.AddScaledTo(t.shifted, v, by, t.tangent)
	}
	switch size := math.Sqrt(blas.Dot(v, v)); { // at least the largest singular value
	case size <= by:
		clear(dst)
	case by == 0:
		copy(dst, v)
	case by >= gramLimit*size:
		return t.throughGram(dst, v, by)
	default:
		if err := t.svd.of(v, t.shape); err != nil {
			return err
		}
		t.svd.compose(dst, func(_ int, value float64) float64 { return max(value-by, 0) })
	}
	return nil
}

// throughGram needs only the singular vectors on the shorter side, which are the eigenvectors
// Q of the smaller Gram matrix: for a wide A the result is Qᵀ·diag(1 − by/σ)·Q·A. Against an SVD it is worth 1.25× on the paper's designs.
func (t *thresholder) throughGram(dst, v []float64, by float64) error {
	a, result := matrix.Over(v, t.shape.Rows, t.shape.Cols), matrix.Over(dst, t.shape.Rows, t.shape.Cols)
	q, squares, projected, ok := t.above(a, by)
	if !ok {
		return errDecomposition
	}
	for r, e := range squares {
		floats.Scale(1-by/math.Sqrt(e), matrix.Row(projected, r))
	}
	if a.Rows > a.Cols {
		q, projected = projected, q
	}
	blas.Gemm(true, false, 1, q, projected, 0, result)
	return nil
}

var errDecomposition = errors.New("a singular value decomposition failed: it did not converge, or the fit has overflowed")

// decomposition is a thin SVD, u·diag(values)·vt, whose storage is reused.
type decomposition struct {
	lapack.Workspace
	values []float64
	u, vt  blas64.General
	input  []float64
}

func (d *decomposition) valuesOf(x []float64, shape core.Shape) ([]float64, error) {
	err := d.run(x, shape, blas64.General{}, blas64.General{})
	return d.values, err
}

func (d *decomposition) of(x []float64, shape core.Shape) error {
	if side := min(shape.Rows, shape.Cols); d.u.Data == nil {
		d.u, d.vt = matrix.New(shape.Rows, side), matrix.New(side, shape.Cols)
	}
	return d.run(x, shape, d.u, d.vt)
}

func (d *decomposition) run(x []float64, shape core.Shape, u, vt blas64.General) error {
	d.input = append(d.input[:0], x...)
	if d.values == nil {
		d.values = make([]float64, min(shape.Rows, shape.Cols))
	}
	if !d.SVD(matrix.Over(d.input, shape.Rows, shape.Cols), d.values, u, vt) {
		return errDecomposition
	}
	return nil
}

// compose sets dst to u·diag(f(values))·vt. It uses up vt.
func (d *decomposition) compose(dst []float64, f func(r int, value float64) float64) {
	for r, value := range d.values {
		floats.Scale(f(r, value), matrix.Row(d.vt, r))
	}
	blas.Gemm(false, false, 1, d.u, d.vt, 0, matrix.Over(dst, d.u.Rows, d.vt.Cols))
}

// negligibleValue is the share of the largest singular value below which one does not count
// toward the rank. A value on the verge of entering is only as small as the tolerance makes it.
const negligibleValue = 1e-6

// factorize decomposes coefficients that are in the data's units. It takes the rank from the
// standardized ones, so that units do not decide it.
func factorize(coef, factor []float64, shape core.Shape) (*core.Factors, error) {
	standardized := slices.Clone(coef)
	for j, f := range factor {
		if f > 0 {
			standardized[j] /= f
		}
	}
	var d decomposition
	values, err := d.valuesOf(standardized, shape)
	if err != nil {
		return nil, err
	}
	rank := floats.Count(func(v float64) bool { return v > negligibleValue*values[0] }, values)
	if err := d.of(coef, shape); err != nil {
		return nil, err
	}
	f := &core.Factors{SingularValues: d.values[:rank], Left: [][]float64{}, Right: [][]float64{}}
	for r := range rank {
		left, right := make([]float64, shape.Rows), slices.Clone(matrix.Row(d.vt, r))
		for i := range left {
			left[i] = matrix.Row(d.u, i)[r]
		}
		sign := math.Copysign(1, floats.Max(left)+floats.Min(left))
		floats.Scale(sign, left)
		floats.Scale(sign, right)
		f.Left, f.Right = append(f.Left, left), append(f.Right, right)
	}
	return f, nil
}
