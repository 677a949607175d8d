package nuclear

import (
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

// worthThreads is the number of features from which the parts of one iteration take
// longer than waking a thread does.
const worthThreads = 256

// solver is the problem.Solver for the nuclear norm.
type solver struct {
	admm.Solver
	shape core.Shape
}

// NewSolver returns ADMM with singular value thresholding.
func (n Norm) NewSolver(study *problem.Study) problem.Solver {
	s := &solver{shape: core.Shape(n)}
	s.Solver = admm.Solver{Model: s, Study: study, Pool: study.Pool}
	if len(study.Factor) < worthThreads && !study.Distributed {
		s.Pool = parallel.NewPool(1)
	}
	return s
}

func (s *solver) Prepare(d *problem.Data) {
	if formFor(d.X) == byRows {
		d.X.Kernel()
	}
}

// singularValues returns NaN if the decomposition fails, which only a value that is not finite brings about.
func (s *solver) singularValues(x []float64) []float64 {
	values, err := new(decomposition).valuesOf(x, s.shape)
	if err != nil {
		return []float64{math.NaN()}
	}
	return values
}

func (s *solver) Norm(theta matrix.Vector) float64 {
	return floats.Sum(s.singularValues(theta.Dense(s.shape.Rows * s.shape.Cols)))
}

func (s *solver) Penalty(theta matrix.Vector) float64 { return s.Norm(theta) }

func (s *solver) DualNorm(g []float64) float64 { return s.singularValues(g)[0] }

func (s *solver) Vector(theta []float64) matrix.Vector {
	return matrix.Vector{Value: slices.Clone(theta)}
}

// Length is the Frobenius norm over the root of the number of parameters in one rank.
func (s *solver) Length(residual []float64) float64 {
	return math.Sqrt(blas.Dot(residual, residual) / float64(s.shape.Rows+s.shape.Cols-1))
}
