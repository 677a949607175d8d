package lasso

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// paperRho is ρ relative to a source's curvature. The paper leaves ρ open; this took the fewest
// iterations on its designs.
const paperRho = 0.5

// paperSolver is the ADMM of the paper's appendix. With δ_k = θ_0 − θ_k and scaled multipliers ν_k,
// an iteration is
//
//	θ_k = argmin lasso_k(θ) + ρ_k/2 ‖δ_k + θ − θ_0 + ν_k‖², for each source
//	θ_0 = argmin lasso_0(θ) + Σ_k ρ_k/2 ‖δ_k + θ_k − θ + ν_k‖²
//	δ_k = soft(θ_0 − θ_k − ν_k, n_k λq_k/ρ_k)
//	ν_k += δ_k + θ_k − θ_0
type paperSolver struct {
	*solver
	study *problem.Study
}

// variables are one dataset's. The target has no δ, ν or ρ.
type variables struct {
	*site
	theta, centre, delta, nu []float64
	threshold                []float64 // for δ
	rho                      float64
}

// Solve stops by the same test of optimality as coordinate descent.
func (s paperSolver) Solve(ctx context.Context, p problem.Problem, from *problem.Solution) (*problem.Solution, error) {
	if len(p.Data) == 1 {
		return s.solver.Solve(ctx, p, from)
	}
	vars := s.newVariables(p, from)
	check := p.Tol // the residual at which it is next worth testing
	var best *problem.Solution
	for iteration := 1; ; iteration++ {
		residual, err := s.step(ctx, p, vars)
		if err != nil {
			return nil, err
		}
		// Tests at doubling intervals cost little, and leave a best point in case the iterations run out.
		if residual > check && iteration < p.MaxIter && iteration&(iteration-1) != 0 {
			continue
		}
		solution, err := s.assess(ctx, p, vars)
		if err != nil {
			return nil, err
		}
		if best == nil || solution.Optimality < best.Optimality {
			best = solution
		}
		if best.Converged || iteration >= p.MaxIter {
			return best, nil
		}
		check = min(check, residual/2)
	}
}

func (s paperSolver) newVariables(p problem.Problem, from *problem.Solution) []variables {
	features := len(s.factor)
	vars := make([]variables, len(p.Data))
	for k, start := range from.Starts(p) {
		d := p.Data[k].Local()
		t := variables{
			site: s.OpenSite(p.Part(k).Of(d), start, nil).(*site), theta: start.Coef.Dense(features), rho: paperRho * d.Information * s.study.Variance,
			centre: make([]float64, features), nu: make([]float64, features), threshold: make([]float64, features),
		}
		vars[k] = t
		if k == 0 {
			continue
		}
		vars[k].delta = floats.SubTo(make([]float64, features), vars[0].theta, t.theta)
		for j, weight := range contrastWeights(p, k, features) {
			t.threshold[j] = contrastPenalty(p.LambdaQ[k], d.Size*s.factor[j]*weight) / t.rho
		}
	}
	return vars
}

// contrastWeights returns what multiplies the penalty on each entry of θ_k − θ_0.
func contrastWeights(p problem.Problem, k, features int) []float64 {
	weights := make([]float64, features)
	var at float64
	if p.LLA != nil {
		at = p.LLA.Contrast
		matrix.Combine(1, p.LLA.Earlier[k].Coef, -1, p.LLA.Earlier[0].Coef).AddTo(weights, 1)
	}
	for j, earlier := range weights {
		weights[j] = problem.LLAWeight(earlier, at)
	}
	return weights
}

// step runs one iteration, and returns the largest change in a δ or a ν, in the units of optimality.
func (s paperSolver) step(ctx context.Context, p problem.Problem, vars []variables) (float64, error) {
	target, sources := &vars[0], vars[1:]
	err := s.pool.Each(ctx, len(sources), func(k int) error {
		t := &sources[k]
		floats.Sub(floats.SubTo(t.centre, target.theta, t.delta), t.nu)
		_, err := t.Prox(ctx, t.theta, t.centre, t.rho)
		return err
	})
	if err != nil {
		return 0, err
	}
	var total float64
	clear(target.centre)
	for _, t := range sources {
		for j := range target.centre {
			target.centre[j] += t.rho * (t.delta[j] + t.theta[j] + t.nu[j])
		}
		total += t.rho
	}
	floats.Scale(1/total, target.centre)
	if _, err := target.Prox(ctx, target.theta, target.centre, total); err != nil {
		return 0, err
	}
	residual, scales := target.moved, p.Scales()
	for k, t := range sources {
		kktScale := math.Sqrt(t.rho) / scales[k+1]
		for j, was := range t.delta {
			apart := target.theta[j] - t.theta[j]
			t.delta[j] = soft(apart-t.nu[j], t.threshold[j])
			t.nu[j] += t.delta[j] - apart
			residual = max(residual, kktScale*math.Abs(t.delta[j]-was), kktScale*math.Abs(t.delta[j]-apart))
		}
	}
	return residual, nil
}

// assess fuses each source with the target wherever its δ is 0, and measures that point's optimality.
func (s paperSolver) assess(ctx context.Context, p problem.Problem, vars []variables) (*problem.Solution, error) {
	point := &problem.Solution{}
	for k, t := range vars {
		copy(t.centre, t.theta)
		for j, delta := range t.delta {
			if delta == 0 {
				t.centre[j] = vars[0].theta[j]
			}
		}
		fit := problem.Fit{ID: p.Data[k].ID, Coef: matrix.Compress(t.centre)}
		fit.Intercept, _ = t.Close(fit.Coef)
		point.Fits = append(point.Fits, fit)
	}
	w := s.start(p, point, extras{})
	violation, _ := w.checkOnly(nil)
	if violation <= p.Tol {
		// The point is optimal. A sweep makes exact the zeros that are still within the tolerance of 0.
		if _, err := w.minimize(ctx, p.Tol, 1); err != nil {
			return nil, err
		}
		violation, _ = w.checkOnly(nil)
	}
	return w.solution(violation, violation <= p.Tol), nil
}
