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

// party is one dataset's variables. The target's has no δ, ν or ρ.
type party struct {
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
	parties := s.parties(p, from)
	check := p.Tol // the residual at which it is next worth testing
	var best *problem.Solution
	for iteration := 1; ; iteration++ {
		residual, err := s.step(ctx, p, parties)
		if err != nil {
			return nil, err
		}
		// Tests at doubling intervals cost little, and leave a best point in case the iterations run out.
		if residual > check && iteration < p.MaxIter && iteration&(iteration-1) != 0 {
			continue
		}
		solution, err := s.assess(ctx, p, parties)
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

func (s paperSolver) parties(p problem.Problem, from *problem.Solution) []party {
	features := len(s.factor)
	parties := make([]party, len(p.Data))
	for k, start := range from.Starts(p) {
		d := p.Data[k].Local()
		t := party{
			site: s.newSite(p.Part(k).Of(d), start), theta: start.Coef.Dense(features), rho: paperRho * d.Information * s.study.Variance,
			centre: make([]float64, features), nu: make([]float64, features), threshold: make([]float64, features),
		}
		if parties[k] = t; k == 0 {
			continue
		}
		parties[k].delta = floats.SubTo(make([]float64, features), parties[0].theta, t.theta)
		for j, relief := range contrastRelief(p, k, features) {
			t.threshold[j] = contrastPenalty(p.LambdaQ[k], d.Size*s.factor[j]*relief) / t.rho
		}
	}
	return parties
}

// contrastRelief returns what multiplies the penalty on each entry of θ_k − θ_0.
func contrastRelief(p problem.Problem, k, features int) []float64 {
	relief := make([]float64, features)
	var at float64
	if p.LLA != nil {
		at = p.LLA.Contrast
		matrix.Combine(1, p.LLA.Earlier[k].Coef, -1, p.LLA.Earlier[0].Coef).AddTo(relief, 1)
	}
	for j, earlier := range relief {
		relief[j] = problem.LLAWeight(earlier, at)
	}
	return relief
}

// step runs one iteration, and returns the largest change in a δ or a ν, in the units of optimality.
func (s paperSolver) step(ctx context.Context, p problem.Problem, parties []party) (float64, error) {
	hub, sources := &parties[0], parties[1:]
	err := s.pool.Each(ctx, len(sources), func(k int) error {
		t := &sources[k]
		floats.Sub(floats.SubTo(t.centre, hub.theta, t.delta), t.nu)
		_, err := t.Prox(ctx, t.theta, t.centre, t.rho)
		return err
	})
	if err != nil {
		return 0, err
	}
	var total float64
	clear(hub.centre)
	for _, t := range sources {
		for j := range hub.centre {
			hub.centre[j] += t.rho * (t.delta[j] + t.theta[j] + t.nu[j])
		}
		total += t.rho
	}
	floats.Scale(1/total, hub.centre)
	if _, err := hub.Prox(ctx, hub.theta, hub.centre, total); err != nil {
		return 0, err
	}
	residual, scales := hub.moved, p.Scales()
	for k, t := range sources {
		gauge := math.Sqrt(t.rho) / scales[k+1]
		for j, was := range t.delta {
			apart := hub.theta[j] - t.theta[j]
			t.delta[j] = soft(apart-t.nu[j], t.threshold[j])
			t.nu[j] += t.delta[j] - apart
			residual = max(residual, gauge*math.Abs(t.delta[j]-was), gauge*math.Abs(t.delta[j]-apart))
		}
	}
	return residual, nil
}

// assess fuses each source with the target wherever its δ is 0, and measures that point's optimality.
func (s paperSolver) assess(ctx context.Context, p problem.Problem, parties []party) (*problem.Solution, error) {
	point := &problem.Solution{}
	for k, t := range parties {
		copy(t.centre, t.theta)
		for j, delta := range t.delta {
			if delta == 0 {
				t.centre[j] = parties[0].theta[j]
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
