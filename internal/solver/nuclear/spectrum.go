package nuclear

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

const (
	// spareShare is the share of a matrix's singular vectors that are tracked besides those above the threshold.
	spareShare = 0.05

	// reach is how far a matrix may move, in Frobenius norm, before it is decomposed afresh. The unit is the
	// gap between the threshold and the untracked singular values.
	reach = 8

	// mostTurn bounds the angle by which one step turns the tracked vectors, since it is right only to first order.
	mostTurn = 0.2

	// leastTrackedSide is the order from which tracking is faster than a full decomposition.
	leastTrackedSide = 40
)

// spectrum has the leading singular vectors of a matrix A that changes little from one call to the next. They are
// those on the shorter side, and so the eigenvectors of the Gram matrix G = A·Aᵀ. A tall A stands for its transpose.
// Tracking them is worth 1.6× at 100×100.
type spectrum struct {
	lapack.Workspace
	vectors blas64.General // in rows
	values  []float64      // of G, ascending

	anchor  []float64 // A at the last full decomposition, or empty if the next must be full too
	tracked int       // how many of the last vectors follow A. The others are the anchor's.
	inexact bool      // the last result came from tracking

	projected, wide, narrow, correction, small []float64
}

func newSpectrum(side, size int) *spectrum {
	return &spectrum{vectors: matrix.New(side, side), values: make([]float64, side), projected: make([]float64, size)}
}

// above returns the singular vectors Q whose values exceed by, the squares of those values, and Q·A.
func (s *spectrum) above(a blas64.General, by float64) (q blas64.General, squares []float64, projected blas64.General, ok bool) {
	side, tall := len(s.values), a.Rows > a.Cols
	s.inexact = s.near(a, by) && s.track(a, by)
	if !s.inexact {
		blas.Syrk(tall, 1, a, 0, s.vectors)
		if !s.Eigen(s.vectors, s.values) {
			return q, nil, projected, false
		}
	}
	rank := side - sort.Search(side, func(i int) bool { return s.values[i] > by*by })
	q, projected = s.last(rank), matrix.Over(s.projected, rank, len(a.Data)/side)
	if s.inexact {
		rotation := matrix.Over(s.small[(s.tracked-rank)*s.tracked:], rank, s.tracked)
		blas.Gemm(false, false, 1, rotation, matrix.Over(s.wide, s.tracked, projected.Cols), 0, projected)
	} else {
		blas.Gemm(false, tall, 1, q, a, 0, projected)
		s.anchorAt(a, rank)
	}
	return q, s.values[side-rank:], projected, true
}

func (s *spectrum) last(count int) blas64.General {
	return matrix.Part(s.vectors, s.vectors.Rows-count, 0, count, s.vectors.Cols)
}

// anchorAt prepares to track the vectors of a full decomposition, if they are few enough for that to be faster.
func (s *spectrum) anchorAt(a blas64.General, rank int) {
	side := len(s.values)
	s.tracked, s.anchor = rank+int(spareShare*float64(side)), s.anchor[:0]
	if side < leastTrackedSide || 2*s.tracked > side {
		return
	}
	s.anchor = append(s.anchor, a.Data...)
	if s.wide == nil {
		s.wide, s.small = make([]float64, len(a.Data)/2), make([]float64, side*side/4)
		s.narrow, s.correction = make([]float64, side*side/2), make([]float64, side*side/4)
	}
}

// near reports whether a is within reach of the anchor.
func (s *spectrum) near(a blas64.General, by float64) bool {
	if len(s.anchor) == 0 {
		return false
	}
	gap := by - math.Sqrt(max(0, s.values[len(s.values)-s.tracked-1]))
	return matrix.Distance(a.Data, s.anchor) < reach*gap
}

// track takes one step of the method of Davidson (1975), with the anchor's decomposition as the preconditioner.
// A tracked vector v, with Rayleigh quotient θ and residual r = G·v − θv, gains Σ q·⟨q, r⟩/(θ − λ) over the untracked
// eigenpairs (λ, q). A Rayleigh–Ritz step follows, which leaves its rotation in small and what that rotates, times A, in wide.
func (s *spectrum) track(a blas64.General, by float64) bool {
	side, tall, count := len(s.values), a.Rows > a.Cols, s.tracked
	v, rest := s.last(count), matrix.Part(s.vectors, 0, 0, side-count, side)
	projected, next := matrix.Over(s.wide, count, len(a.Data)/side), matrix.Over(s.narrow, count, side)
	small, correction := matrix.Over(s.small, count, count), matrix.Over(s.correction, count, rest.Rows)

	blas.Gemm(false, tall, 1, v, a, 0, projected)
	blas.Gemm(false, !tall, 1, projected, a, 0, next)
	blas.Syrk(false, 1, projected, 0, small)
	blas.Gemm(false, false, -1, small, v, 1, next)
	blas.Gemm(false, true, 1, next, rest, 0, correction)
	for j := range count {
		quotient, row := max(matrix.Row(small, j)[j], by*by), matrix.Row(correction, j)
		for i := range row {
			row[i] /= quotient - s.values[i]
		}
	}
	if !(blas.Dot(correction.Data, correction.Data) <= mostTurn*mostTurn) {
		return false
	}
	blas.Gemm(false, false, 1, correction, rest, 1, v)

	// The vectors are nearly orthonormal, and (3I − V·Vᵀ)·V/2 squares what they lack (Björck and Bowie 1971).
	blas.Syrk(false, -0.5, v, 0, small)
	matrix.AddDiagonal(small, 1.5)
	blas.Gemm(false, false, 1, small, v, 0, next)

	blas.Gemm(false, tall, 1, next, a, 0, projected)
	blas.Syrk(false, 1, projected, 0, small)
	values := s.values[side-count:]
	if !s.Eigen(small, values) {
		return false
	}
	blas.Gemm(false, false, 1, small, next, 0, v)
	return floats.Min(values) <= by*by
}
