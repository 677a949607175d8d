package nuclear

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/admm"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// gramLimit is the least threshold, relative to the matrix, at which the eigenvalues of its
// Gram matrix give the singular values near the threshold to 1e-13 of the largest.
const gramLimit = 1e-3

// thresholder is singular value thresholding: U·diag(σ)·Vᵀ ↦ U·diag(max(σ − by, 0))·Vᵀ.
type thresholder struct {
	decomposition
	shape core.Shape

	// tilt, if not nil, changes the norm to R(θ) − ⟨tilt, θ⟩.
	tilt, tilted []float64

	gram, eigenvalues, projected []float64
}

// Shrinker relieves the penalty by subtracting its tangent at the earlier fit, component by
// component, which keeps the problem convex.
func (s *solver) Shrinker(earlier []float64, at float64) (admm.Shrinker, error) {
	side := min(s.shape.Rows, s.shape.Cols)
	t := &thresholder{
		shape: s.shape, gram: make([]float64, side*side), eigenvalues: make([]float64, side),
		projected: make([]float64, s.shape.Rows*s.shape.Cols),
	}
	if earlier == nil {
		return t, nil
	}
	if err := t.of(earlier, s.shape); err != nil {
		return nil, err
	}
	t.tilt, t.tilted = make([]float64, len(earlier)), make([]float64, len(earlier))
	t.compose(t.tilt, func(_ int, value float64) float64 { return 1 - problem.LLAWeight(value, at) })
	return t, nil
}

func (t *thresholder) Shrink(dst, v []float64, by float64) error {
	if t.tilt != nil && !math.IsInf(by, 1) {
		v = floats.AddScaledTo(t.tilted, v, by, t.tilt)
	}
	switch size := math.Sqrt(blas.Dot(v, v)); { // at least the largest singular value
	case size <= by:
		clear(dst)
	case by == 0:
		copy(dst, v)
	case by >= gramLimit*size:
		return t.throughGram(dst, v, by)
	default:
		if err := t.of(v, t.shape); err != nil {
			return err
		}
		t.compose(dst, func(_ int, value float64) float64 { return max(value-by, 0) })
	}
	return nil
}

// throughGram needs only the singular vectors on the shorter side, which are the eigenvectors
// Q of the smaller Gram matrix: for a wide A the result is Qᵀ·diag(1 − by/σ)·Q·A.
func (t *thresholder) throughGram(dst, v []float64, by float64) error {
	a, result := matrix.Over(v, t.shape.Rows, t.shape.Cols), matrix.Over(dst, t.shape.Rows, t.shape.Cols)
	tall, side := a.Rows > a.Cols, len(t.eigenvalues)
	gram := matrix.Over(t.gram, side, side)
	blas.Syrk(tall, 1, a, 0, gram)
	if !t.Eigen(gram, t.eigenvalues) {
		return errDecomposition
	}
	rank := floats.Count(func(e float64) bool { return e > by*by }, t.eigenvalues)
	q, projected := matrix.Over(t.gram[(side-rank)*side:], rank, side), matrix.Over(t.projected, rank, len(v)/side)
	blas.Gemm(false, tall, 1, q, a, 0, projected)
	for r, e := range t.eigenvalues[side-rank:] {
		floats.Scale(1-by/math.Sqrt(e), matrix.Row(projected, r))
	}
	if tall {
		q, projected = projected, q
	}
	blas.Gemm(true, false, 1, q, projected, 0, result)
	return nil
}
