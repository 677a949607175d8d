package transfer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
)

// mixOnHalf tunes candidates on half of the target, and returns the result of their best convex
// mix on the other half. The weights w minimize
//
//	(1 − linear)·loss(Σ w_l θ_l) + linear·Σ w_l loss(θ_l),
//
// which is Q-aggregation (Dai, Rigollet and Zhang 2012) for linear = ½.
// A target without sources, or too small to halve, is fitted alone.
func (t *tuner) mixOnHalf(linear float64, candidates func(half *tuner) []*cvResult) *cvResult {
	halves, _ := t.Target.CrossValidation(2, 2, t.Random(problem.HalfStream))
	if len(halves) == 0 || len(t.Data) == 1 {
		return t.withoutSources()
	}
	study := *t.Study
	study.Target, study.Data, study.Options.Progress = halves[0], append([]problem.Dataset{halves[0].Dataset()}, t.Data[1:]...), nil
	half := newTuner(&engine{Study: &study, ctx: t.ctx, stop: t.stop})
	half.fitAlone(nil)
	results := candidates(half)
	return t.try(results[0].setting, nil, func(v sample, _ *problem.Solution) outcome {
		first := sample{index: otherRows, target: v.target.Fold(halves[0].Split), stopRule: v.stopRule}
		if first.target.UsedRows == 0 || first.target.Events().Count == 0 {
			first.target = v.target
		}
		outcomes, etas := make([]outcome, len(results)), make([][]float64, len(results))
		t.each(len(results), func(l int) {
			outcomes[l] = results[l].on(first)
			etas[l] = v.target.Predict(outcomes[l].estimate)
		})
		weights := mixWeights(v.target.Reweighted(cv.Only(v.target.Weight, halves[0].Split.Test)), etas, linear)
		most := floats.MaxIdx(weights)
		mixed := outcome{solution: outcomes[most].solution, fused: outcomes[most].fused, chosen: cmp.Or(outcomes[most].chosen, &results[most].setting)}
		for l, o := range outcomes {
			mixed.estimate = combine(1, mixed.estimate, weights[l], o.estimate)
			if !o.solution.Converged {
				mixed.solution = o.solution
			}
		}
		return mixed
	})
}

// mixWeights finds mixOnHalf's weights for a loss, given each candidate's linear predictor.
// It takes pairwise Frank–Wolfe steps, each with a line search by bisection.
func mixWeights(loss datafit.Datafit, etas [][]float64, linear float64) []float64 {
	const (
		steps    = 2000
		halvings = 50
		settled  = 1e-12
	)
	losses := make([]float64, len(etas))
	for l, eta := range etas {
		losses[l] = loss.Loss(eta)
	}
	weights, slopes := make([]float64, len(etas)), make([]float64, len(etas))
	weights[floats.MinIdx(losses)] = 1
	mixed := slices.Clone(etas[floats.MinIdx(losses)])
	eta, residual, curvature := make([]float64, len(mixed)), make([]float64, len(mixed)), make([]float64, len(mixed))
	// slope is the derivative in moving weight from one candidate to another, after moving some.
	slope := func(from, to int, moved float64) float64 {
		change := floats.SubTo(make([]float64, len(mixed)), etas[to], etas[from])
		loss.Expand(residual, curvature, floats.AddScaledTo(eta, mixed, moved, change))
		return linear*(losses[to]-losses[from]) - (1-linear)*floats.Dot(change, residual)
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
		if slopes[from]-slopes[to] <= settled*math.Abs(floats.Min(losses)) {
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
