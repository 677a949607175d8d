package transfer

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem"
)

// mixOnHalf tunes candidates on half of the target, and returns the trial of their best convex
// mix on the other half. The weights w minimize
//
//	(1 − linear)·loss(Σ w_l θ_l) + linear·Σ w_l loss(θ_l),
//
// which is Q-aggregation for linear = ½. A target without sources, or too small to halve, is fitted alone.
func (t *tuner) mixOnHalf(linear float64, candidates func(half *tuner) []*trial) *trial {
	halves := split(t.Data[0], 2, t.stream(halfStream))
	if len(halves) == 0 || len(t.Data) == 1 {
		return t.withoutSources()
	}
	study := *t.Study
	study.Data, study.Options.Progress = append([]*problem.Data{halves[0].train}, t.Data[1:]...), nil
	half := newTuner(&engine{Study: &study, solver: t.solver, ctx: t.ctx, stop: t.stop})
	half.fitAlone()
	trials := candidates(half)
	return t.try(trials[0].setting, nil, func(v view, _ *problem.Solution) outcome {
		first := view{index: foreign, target: without(v.target, halves[0].held), effort: v.effort}
		if len(usedRows(first.target)) == 0 || first.target.Degenerate() != "" {
			first.target = v.target
		}
		outcomes, etas := make([]outcome, len(trials)), make([][]float64, len(trials))
		t.each(len(trials), func(l int) {
			outcomes[l] = trials[l].on(first)
			etas[l] = v.target.Predict(outcomes[l].estimate)
		})
		weights := bestMix(v.target, halves[0].held, etas, linear)
		most := floats.MaxIdx(weights)
		mixed := outcome{solution: outcomes[most].solution, fused: outcomes[most].fused, chosen: cmp.Or(outcomes[most].chosen, &trials[most].setting)}
		for l, o := range outcomes {
			if mixed.estimate = combine(1, mixed.estimate, weights[l], o.estimate); !o.solution.Converged {
				mixed.solution = o.solution
			}
		}
		return mixed
	})
}

// bestMix finds mixOnHalf's weights for the given rows of d, and each candidate's linear predictor.
// It keeps moving weight from the worst candidate in use to the best, as far as that pays.
func bestMix(d *problem.Data, rows []int, etas [][]float64, linear float64) []float64 {
	const (
		steps    = 2000
		halvings = 50
		settled  = 1e-12
	)
	losses := make([]float64, len(etas))
	for l, eta := range etas {
		for _, i := range rows {
			losses[l] += d.Weight[i] * d.Family.Deviance(d.Y[i], eta[i]) / 2
		}
	}
	weights, slopes := make([]float64, len(etas)), make([]float64, len(etas))
	weights[floats.MinIdx(losses)] = 1
	mixed := slices.Clone(etas[floats.MinIdx(losses)])
	// slope is the derivative in moving weight from one candidate to another, after moving some.
	slope := func(from, to int, moved float64) float64 {
		var sum float64
		for _, i := range rows {
			change := etas[to][i] - etas[from][i]
			sum += d.Weight[i] * change * (d.Family.Mean(mixed[i]+moved*change) - d.Y[i])
		}
		return (1-linear)*sum + linear*(losses[to]-losses[from])
	}
	for range steps {
		from := floats.MaxIdx(weights)
		for l := range slopes {
			slopes[l] = slope(from, l, 0)
		}
		for l, w := range weights {
			if w > 0 && slopes[l] > slopes[from] {
				from = l
			}
		}
		to := floats.MinIdx(slopes)
		if slopes[from]-slopes[to] <= settled*floats.Min(losses) {
			break
		}
		low, moved := 0.0, weights[from]
		for range halvings {
			if middle := (low + moved) / 2; slope(from, to, middle) < 0 {
				low = middle
			} else {
				moved = middle
			}
		}
		weights[from], weights[to] = weights[from]-moved, weights[to]+moved
		floats.AddScaled(mixed, moved, etas[to])
		floats.AddScaled(mixed, -moved, etas[from])
	}
	return weights
}
