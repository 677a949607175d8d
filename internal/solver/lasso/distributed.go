package lasso

import (
	"context"
	"math"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/admm"
	"github.com/kindred/kindred/internal/sys/matrix"
)

const (
	// A trial fit's effort is set for coordinate descent, which ends well within its tolerance
	// and does more in a sweep than ADMM does in an iteration.
	trialTightening, trialIterations = 0.1, 10

	// snapMargin is by how many tolerances a coefficient may miss zero, or the target's, and be set to it.
	snapMargin = 10
)

// distributedSolver solves by consensus ADMM the problems whose rows are not all in this
// process. Each site's step is its own lasso. It is the admm.Model of the ℓ1 norm.
type distributedSolver struct {
	*solver
	admm admm.Solver
}

func newDistributedSolver(study *problem.Study) *distributedSolver {
	s := &distributedSolver{solver: newSolver(study)}
	s.admm = admm.Solver{Model: s, Study: study, SitesPenalize: true, Pool: study.Pool}
	return s
}

func (s *distributedSolver) Solve(ctx context.Context, p problem.Problem, from *problem.Solution) (*problem.Solution, error) {
	if p.Local() != nil {
		return s.solver.Solve(ctx, p, from)
	}
	if len(p.Data) == 1 {
		return s.admm.Solve(ctx, p, from)
	}
	final := s.admm.Study.Options
	p.Tol = max(trialTightening*p.Tol, min(p.Tol, final.Tol))
	if p.MaxIter < final.MaxIter {
		p.MaxIter = min(trialIterations*p.MaxIter, final.MaxIter)
	}
	solution, err := s.admm.Solve(ctx, p, from)
	if err == nil {
		s.snap(p, solution.Fits)
	}
	return solution, err
}

// snap makes exact the zeros and fusions that ADMM only approaches.
func (s *distributedSolver) snap(p problem.Problem, fits []problem.Fit) {
	const finest = 1e-8 // a rough fit's small coefficients may be real
	study := s.admm.Study
	within := snapMargin * min(p.Tol, finest) * p.Scales()[0] / math.Sqrt(p.Data[0].Information*study.Peak)
	hub := make([]float64, len(s.factor))
	for k := range fits {
		theta := fits[k].Coef.Dense(len(hub))
		for j, t := range theta {
			if math.Abs(t) <= within {
				theta[j] = 0
			} else if math.Abs(t-hub[j]) <= within {
				theta[j] = hub[j]
			}
		}
		if fits[k].Coef = matrix.Compress(theta); k == 0 {
			hub = theta
		}
	}
}

func (s *distributedSolver) Vector(theta []float64) matrix.Vector { return matrix.Compress(theta) }

func (s *distributedSolver) Length(residual []float64) float64 { return matrix.MaxAbs(residual) }

func (s *distributedSolver) Shrinker(earlier []float64, at float64) (admm.Shrinker, error) {
	if earlier == nil {
		return softThreshold(s.factor), nil
	}
	weights := make(softThreshold, len(earlier))
	for j, component := range earlier {
		weights[j] = s.factor[j] * problem.LLAWeight(component, at)
	}
	return weights, nil
}

// softThreshold is the proximal map of the ℓ1 norm with these weights.
type softThreshold []float64

func (weights softThreshold) Shrink(dst, v []float64, by float64) error {
	for j, w := range weights {
		dst[j] = soft(v[j], contrastPenalty(by, w))
	}
	return nil
}
