package transfer

import (
	"fmt"
	"slices"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
)

// model returns a result in the data's own units.
func (e *engine) model(r result) *core.Model {
	m := &core.Model{
		Family: e.Options.Family, Features: e.Options.Features, HasOffset: e.Inputs[0].HasOffset,
		Lambda: r.lambda, LambdaQ: r.lambdaQ, Tau: r.tau, Refinement: r.refinement,
		Objective: e.objective(r.setting, r.selection), Optimality: r.optimality,
		Converged: r.solved && r.converged && !r.unsettled,
		Backend:   blas.Backend(), Validation: r.validation, Warnings: r.warnings,
	}
	m.Coef, m.Intercept = e.Unscale(r.final)
	for k, in := range e.Inputs {
		d := core.DatasetFit{Name: in.Name, Rows: in.Rows, LeftOut: in.LeftOut}
		if in.LeftOut != "" {
			d.Coef, d.Distance = make([]float64, len(m.Coef)), e.distance(problem.Fit{}, r.fits[0])
			m.Warnings = append(m.Warnings, fmt.Sprintf("source %q was left out: %s", in.Name, in.LeftOut))
		} else {
			d.Coef, d.Intercept = e.Unscale(r.fits[in.ID])
			d.Distance, d.Selected = r.distances[in.ID], k > 0 && slices.Contains(r.members, in.ID)
		}
		m.Datasets = append(m.Datasets, d)
	}
	if !r.solved || !r.converged {
		m.Warnings = append(m.Warnings, fmt.Sprintf("the fit did not reach its tolerance of %g in %d iterations, "+
			"and this is the best point found: raise the iteration limit, the tolerance or lambda", e.Options.Tol, e.Options.MaxIter))
	}
	if r.unsettled {
		m.Warnings = append(m.Warnings, "the selected sources kept changing, because one lies at distance tau: change tau a little")
	}
	return m
}
