package lasso

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// site is ADMM's step for one dataset: its own lasso, tethered to a point. It is a consensus.Site.
type site struct {
	*solver
	problem problem.Problem
	last    *problem.Solution
	moved   float64 // by the last step, in the units of optimality
}

func (s *solver) OpenSite(p problem.Problem, start problem.Fit, _ any) problem.Site {
	return s.newSite(p, start)
}

func (s *solver) newSite(p problem.Problem, start problem.Fit) *site {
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

func (t *site) Close(coef matrix.Vector) (intercept float64, resume any) {
	intercept, _ = t.problem.Data[0].Local().Refit(coef)
	return intercept, nil
}
