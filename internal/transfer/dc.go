package transfer

import (
	"math"
	"slices"
	"sync"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// maxSets bounds the DC iteration. The objective falls at every step, so no set comes twice,
// but round-off could make a source that lies exactly at τ go in and out.
const maxSets = 100

// selection is a state of the DC iteration: the members are fitted together with the
// target, and the other sources keep their own fits.
type selection struct {
	members   []int
	fused     *problem.Solution // of the target and the members
	fitted    []int             // the datasets that have fits: all, except for a rival method
	fits      []problem.Fit     // of every dataset
	distances []float64         // of every dataset from the target

	optimality float64
	solved     bool // every convex problem converged
	cycling    bool // the members were still changing

	// unreachable says that the own fits do not lead here.
	unreachable bool
}

// include counts a solution toward the state's optimality.
func (s *selection) include(solution *problem.Solution) {
	s.optimality, s.solved = max(s.optimality, solution.Optimality), s.solved && solution.Converged
}

// iterate runs the difference-of-convex (DC) iteration. It starts from each dataset's own fit, and takes as
// members the sources within τ of the target, until they stay the same.
func (e *engine) iterate(v sample, s setting, from *problem.Solution) selection {
	if math.IsInf(s.tau, 1) { // the own fits could change nothing
		return e.selectSources(v, s.with(e.allSources()), from)
	}
	state := e.selectSources(v, s.with(nil), nil)
	for range maxSets {
		near := e.sourcesWhere(func(k int) bool { return state.distances[k] < s.tau })
		if slices.Equal(near, state.members) {
			return state
		}
		state = e.selectSources(v, s.with(near), from)
		from = state.fused
	}
	state.cycling = true
	return state
}

// selectSources solves the convex problem of one DC step.
func (e *engine) selectSources(v sample, s setting, from *problem.Solution) selection {
	limit := v.stopRule(s.lambda)
	others := e.sourcesWhere(func(k int) bool { return !slices.Contains(s.sources, k) })
	solutions := make([]*problem.Solution, 1+len(others))
	e.each(len(solutions), func(i int) {
		if i == 0 {
			solutions[i] = e.solve(e.fusedProblem(v.target, s), limit, from)
		} else {
			solutions[i] = e.ownFit(others[i-1], s.lambda, limit)
		}
	})
	return e.newSelection(s.sources, solutions...)
}

// newSelection gathers the fused solution, which comes first, and any own fits.
func (e *engine) newSelection(members []int, solutions ...*problem.Solution) selection {
	state := selection{
		members: members, fused: solutions[0], solved: true,
		fits: make([]problem.Fit, len(e.Data)), distances: make([]float64, len(e.Data)),
	}
	for _, solution := range solutions {
		state.include(solution)
		for _, fit := range solution.Fits {
			state.fitted = append(state.fitted, fit.ID)
			state.fits[fit.ID], state.distances[fit.ID] = fit, e.distance(fit, state.fused.Fits[0])
		}
	}
	slices.Sort(state.fitted)
	return state
}

type ownKey struct {
	source int
	lambda float64
	stopRule
}

// ownFit returns a source's own fit, which all DC steps and folds share. It always starts
// from zero, so that it does not depend on who asks first.
func (e *engine) ownFit(k int, lambda float64, limit stopRule) *problem.Solution {
	once, _ := e.ownFits.LoadOrStore(ownKey{k, lambda, limit}, sync.OnceValue(func() *problem.Solution {
		return e.solve(problem.Alone(e.Data[k], lambda), limit, nil)
	}))
	return once.(func() *problem.Solution)()
}

// objective returns the value of the whole objective at a state.
func (e *engine) objective(s setting, state selection) float64 {
	terms := make([]float64, len(e.Data))
	e.each(len(state.fitted), func(i int) {
		k := state.fitted[i]
		d, fit := e.Data[k], state.fits[k]
		terms[k] = d.LossAt(fit) + d.Size*s.lambda*e.Solver.Penalty(d.Measured(fit.Coef))
		if apart := min(state.distances[k], s.tau); apart > 0 {
			terms[k] += d.Size * e.lambdaQ(k, s) * apart
		}
	})
	var sum, size float64
	if surcharge := e.fusedProblem(e.Target, s.with(state.members)).Surcharge(); surcharge != nil {
		for j, value := range state.fits[0].Coef.All {
			sum += surcharge[j%e.Columns] * s.lambda * e.Solver.Penalty(matrix.Vector{Index: []int32{int32(j)}, Value: []float64{value}})
		}
	}
	for _, k := range state.fitted {
		sum, size = sum+terms[k], size+e.Data[k].Size
	}
	return sum / size
}
