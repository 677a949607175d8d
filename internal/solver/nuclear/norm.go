// Package nuclear solves the convex problems of the nuclear norm, the sum of a matrix's singular values.
package nuclear

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/admm"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Norm is the problem.Norm of matrices with this shape.
type Norm core.Shape

// Restrict refuses the options of the ℓ1 norm.
func (Norm) Restrict(o core.Options) (core.Options, error) {
	if o.PenaltyFactors != nil || o.Ridge != 0 {
		return o, errors.New("penalty factors and the ridge mix are for the ℓ1 norm: a low-rank fit takes neither")
	}
	if o.Intervals != 0 {
		return o, errors.New("confidence intervals are for the ℓ1 norm: a low-rank fit has none")
	}
	o.Tol = cmp.Or(o.Tol, 1e-8)
	return o, nil
}

// Check requires a feature for each entry.
func (n Norm) Check(features int, absent bool) error {
	if absent {
		return errors.New("a low-rank fit needs every entry of the matrix in every dataset, so none can be absent")
	}
	return core.Shape(n).Check(features)
}

// Describe adds the shape and the singular value decomposition.
func (n Norm) Describe(m *core.Model, study *problem.Study) (err error) {
	m.Shape = core.Shape(n)
	factor := study.Factor[:study.Columns]
	if m.Classes == nil {
		m.Factors, err = factorize(m.Coef, factor, m.Shape)
	}
	for c := 0; c < len(m.Classes) && err == nil; c++ {
		m.Classes[c].Factors, err = factorize(m.Classes[c].Coef, factor, m.Shape)
	}
	return err
}

// Factors returns r_i·c_j for entry (i, j), such that in every row and every column the
// entries that vary have a mean variance of 1. The iteration of Sinkhorn and Knopp (1967) finds r and c.
func (n Norm) Factors(variance []float64) []float64 {
	const (
		rounds = 1000
		tol    = 1e-13
	)
	squares := slices.Repeat([]float64{1}, len(variance))
	// normalize scales each line of count entries, step apart, and returns the largest change.
	normalize := func(lines, apart, count, step int) (change float64) {
		for line := range lines {
			var sum, varying float64
			for at, end := line*apart, line*apart+count*step; at < end; at += step {
				if variance[at] > 0 {
					sum, varying = sum+variance[at]*squares[at], varying+1
				}
			}
			var by float64
			if varying > 0 {
				by = varying / sum
				change = max(change, math.Abs(by-1))
			}
			for at, end := line*apart, line*apart+count*step; at < end; at += step {
				squares[at] *= by
			}
		}
		return change
	}
	for range rounds {
		if max(normalize(n.Cols, 1, n.Rows, n.Cols), normalize(n.Rows, n.Cols, n.Cols, 1)) < tol {
			break
		}
	}
	for at, s := range squares {
		squares[at] = math.Sqrt(s)
	}
	return squares
}

// worthThreads is the number of features from which the parts of one iteration take
// longer than waking a thread does.
const worthThreads = 256

// worthStrides is the number of features from which the states that ADMM remembers outgrow the cache. Long strides are worth 1.3× at 100×100.
const worthStrides = 2048

// solver is the problem.Solver for the nuclear norm.
type solver struct {
	admm.Solver
	shape core.Shape
}

// NewSolver returns ADMM with singular value thresholding.
func (n Norm) NewSolver(study *problem.Study) problem.Solver {
	s := &solver{shape: core.Shape(n)}
	s.Solver = admm.Solver{Model: s, Study: study, DenseSteps: true, LongStrides: len(study.Factor) >= worthStrides, Pool: study.Pool}
	if len(study.Factor) < worthThreads && !study.Distributed {
		s.Pool = parallel.NewPool(1)
	}
	return s
}

func (s *solver) Prepare(d *problem.Data) {
	if formOf(d.X) == byRows {
		d.X.Kernel()
	}
}

func (s *solver) Norm(theta matrix.Vector) float64 {
	return floats.Sum(s.singularValues(theta.Dense(len(s.Study.Factor))))
}

func (s *solver) Penalty(theta matrix.Vector) float64 { return s.Norm(theta) }

func (s *solver) DualNorm(g []float64) float64 { return slices.Max(s.singularValues(g)) }

func (s *solver) Vector(theta []float64) matrix.Vector {
	return matrix.Vector{Value: slices.Clone(theta)}
}

// Length is the Frobenius norm over the root of the number of parameters of a rank-one matrix for each predictor.
func (s *solver) Length(residual []float64) float64 {
	return math.Sqrt(blas.Dot(residual, residual) / float64((s.shape.Rows+s.shape.Cols-1)*len(s.Study.Factor)/s.Study.Columns))
}

func (*solver) Follow(from, before, after *problem.Solution) *problem.Solution {
	return admm.Follow(from, before, after)
}
