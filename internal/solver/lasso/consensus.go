package lasso

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/admm"
	"github.com/kindred/kindred/internal/sys/matrix"
)

const (
	// A rough fit's stopping rule is set for coordinate descent, which ends well within its tolerance
	// and does more in a sweep than ADMM does in an iteration.
	roughTightening, roughIterations = 0.1, 10

	// snapMargin is by how many tolerances a coefficient may miss zero, or the target's, and be set to it.
	snapMargin = 10
)

// consensus solves by ADMM, which exchanges only vectors with the datasets. Each one's step is its own lasso.
// The methods that follow make the solver the admm.Model of the ℓ1 norm.
func (s *solver) consensus(ctx context.Context, p problem.Problem, from *problem.Solution) (*problem.Solution, error) {
	final := s.study.Options
	p.Tol = max(roughTightening*p.Tol, min(p.Tol, final.Tol))
	if p.MaxIter < final.MaxIter {
		p.MaxIter = min(roughIterations*p.MaxIter, final.MaxIter)
	}
	iteration := admm.Solver{Model: s, Study: s.study, SitesPenalize: true, Pool: s.study.Pool}
	solution, err := iteration.Solve(ctx, p, from)
	if err == nil {
		s.snap(p, solution.Fits)
		solution.Fits = (&work{solver: s, Problem: p, surcharge: p.Surcharge()}).centreClasses(solution.Fits)
	}
	return solution, err
}

// snap makes exact the zeros and fusions that ADMM only approaches.
func (s *solver) snap(p problem.Problem, fits []problem.Fit) {
	const finest = 1e-8 // a rough fit's small coefficients may be real
	within := snapMargin * min(p.Tol, finest) * p.Scales()[0] / math.Sqrt(p.Data[0].Information*s.study.Peak)
	target := make([]float64, len(s.factor))
	for k := range fits {
		theta := fits[k].Coef.Dense(len(target))
		for j, t := range theta {
			if math.Abs(t) <= within {
				theta[j] = 0
			} else if math.Abs(t-target[j]) <= within {
				theta[j] = target[j]
			}
		}
		fits[k].Coef = matrix.Compress(theta)
		if k == 0 {
			target = theta
		}
	}
}

func (s *solver) Vector(theta []float64) matrix.Vector { return matrix.Compress(theta) }

func (s *solver) Length(residual []float64) float64 { return matrix.MaxAbs(residual) }

func (s *solver) Shrinker(earlier []float64, at float64) (admm.Shrinker, error) {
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

// site is ADMM's step for one dataset: its own lasso, plus ρ/2 ‖θ − centre‖².
type site struct {
	*solver
	problem problem.Problem
	last    *problem.Solution
	moved   float64 // by the last step, in the units of optimality
}

func (s *solver) OpenSite(p problem.Problem, start problem.Fit, _ any) problem.Site {
	return &site{solver: s, problem: p, last: &problem.Solution{Fits: []problem.Fit{start}}, moved: 1e-3}
}

// Prox solves only as precisely as the size of the last step calls for.
func (t *site) Prox(ctx context.Context, theta, centre []float64, rho float64) (float64, error) {
	const accuracy = 0.01
	p, scale := t.problem, t.problem.Scales()[0]
	p.Tol = max(accuracy*t.moved, p.Tol/10)
	next, err := t.solve(ctx, p, t.last, extras{rho: rho, centre: centre})
	if err != nil {
		return 0, err
	}
	step := matrix.Combine(1, next.Fits[0].Coef, -1, t.last.Fits[0].Coef)
	t.last, t.moved = next, floats.Norm(step.Value, math.Inf(1))*math.Sqrt(rho)/scale
	clear(theta)
	next.Fits[0].Coef.AddTo(theta, 1)
	return next.Optimality * scale, nil
}

func (t *site) Close(coef matrix.Vector) (intercept problem.Intercept, resume any) {
	intercept, _ = t.problem.Data[0].Local().Refit(coef)
	return intercept, nil
}
