// Package lasso solves the convex problems of the ℓ1 norm, by block coordinate descent on a working set of
// features. A block is one feature across all datasets. A source's coefficient is fused if it equals the
// target's, and otherwise its own. A violation is a KKT residual, in the units of Solution.Optimality.
package lasso

import (
	"math"
	"slices"
	"sync"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/anderson"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// solver is the problem.Solver for R(θ) = Σ_j factor_j |θ_j|.
type solver struct {
	study  *problem.Study
	factor []float64
	free   []int32 // the features whose factor is 0

	// λ multiplies Σ_j factor_j (lasso·|θ_j| + ridge·θ_j²/2).
	lasso, ridge float64

	spare     sync.Pool // of *storage
	gradients sync.Pool // of *[]float64 with an entry for each feature
}

func newSolver(study *problem.Study) *solver {
	o, p := study.Options, len(study.Factor)
	s := &solver{study: study, factor: study.PenaltyFactors(), lasso: 1 - o.Ridge, ridge: o.Ridge / study.ResponseScale}
	if s.factor == nil {
		s.factor = slices.Repeat([]float64{1}, p)
	}
	for j, f := range s.factor {
		if f == 0 {
			s.free = append(s.free, int32(j))
		}
	}
	s.spare.New = func() any { return &storage{accelerator: anderson.New(memory)} }
	s.gradients.New = func() any {
		g := make([]float64, p)
		return &g
	}
	return s
}

// Norm is the problem.Norm of vectors.
type Norm struct{}

// Restrict takes all options.
func (Norm) Restrict(o core.Options) (core.Options, error) { return o, nil }

// Check takes any features.
func (Norm) Check(int, bool) error { return nil }

// Describe adds nothing.
func (Norm) Describe(*core.Model, *problem.Study) error { return nil }

// NewSolver returns block coordinate descent, with ADMM for what that cannot take.
func (Norm) NewSolver(study *problem.Study) problem.Solver { return newSolver(study) }

// Factors gives each feature a variance of 1.
func (Norm) Factors(variance []float64) []float64 {
	factor := make([]float64, len(variance))
	for j, v := range variance {
		if v > 0 {
			factor[j] = 1 / math.Sqrt(v)
		}
	}
	return factor
}

func (s *solver) Prepare(d *problem.Data) {
	if d.Squared && s.holdsWhole(d.Dataset()) {
		d.Moments()
	}
}

func (s *solver) Norm(theta matrix.Vector) float64 {
	var sum float64
	for at, t := range theta.Value {
		sum += s.factor[theta.Position(at)] * math.Abs(t)
	}
	return sum
}

func (s *solver) Penalty(theta matrix.Vector) float64 {
	_, squares := theta.Moments(s.factor)
	return s.lasso*s.Norm(theta) + s.ridge*squares/2
}

func (s *solver) DualNorm(g []float64) float64 {
	var largest float64
	for j, f := range s.factor {
		if f > 0 {
			largest = max(largest, math.Abs(g[j])/f)
		}
	}
	return largest / s.lasso
}
