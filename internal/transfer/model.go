package transfer

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
)

// model returns a result in the data's own units.
func (e *engine) model(r result) *core.Model {
	options := e.Options
	options.Threads, options.Progress = 0, nil
	options.Use, options.PenaltyFactors = slices.Clone(options.Use), slices.Clone(options.PenaltyFactors)
	m := &core.Model{
		Family: e.Options.Family, Method: e.Options.Method, Features: e.Options.Features, HasOffset: e.Members[0].Offset != nil,
		Lambda: r.lambda, LambdaQ: r.lambdaQ, Tau: r.tau, Refinement: r.refinement, Refined: r.refined,
		TauSelectsOthers: r.unreachable, Options: &options,
		Objective: e.objective(r.setting, r.selection), Optimality: r.optimality,
		Converged: r.solved && !r.cycling,
		Backend:   blas.Backend(), Intervals: r.intervals, Validation: r.validation,
	}
	m.Coef, m.Intercept = e.unscale(r.final)
	for k, in := range e.Members {
		m.Warnings = append(m.Warnings, in.Findings...)
		d := core.DatasetFit{Name: in.Name, Rows: in.Rows, Alpha: in.Alpha, LambdaQ: in.LambdaQ, LeftOut: in.LeftOut}
		if in.LeftOut != "" {
			d.Coef, d.Distance = make([]float64, len(m.Coef)), e.distance(problem.Fit{}, r.fits[0])
			if !in.Unwanted {
				m.Warnings = append(m.Warnings, fmt.Sprintf("source %q was left out: %s", in.Name, in.LeftOut))
			}
		} else {
			d.Coef, d.Intercept = e.unscale(r.fits[in.ID])
			d.Distance, d.Selected = r.distances[in.ID], k > 0 && slices.Contains(r.members, in.ID)
		}
		m.Datasets = append(m.Datasets, d)
	}
	m.Warnings = append(m.Warnings, r.warnings...)
	if !r.solved {
		m.Warnings = append(m.Warnings, fmt.Sprintf("the fit did not reach its tolerance of %g in %d iterations, "+
			"and this is the best point found: raise the iteration limit, the tolerance or lambda", e.Options.Tol, e.Options.MaxIter))
	}
	if e.separates(r.final) {
		m.Warnings = append(m.Warnings, "some of the target's rows are fitted with certainty, so the features may separate its "+
			"responses: the largest coefficients then mean little, and a larger lambda would bound them")
	}
	if r.cycling {
		m.Warnings = append(m.Warnings, "the selected sources kept changing, because one lies at distance tau: change tau a little")
	}
	return m
}

func (e *engine) unscale(fit problem.Fit) (coef []float64, intercept float64) {
	v, intercept := e.Unscale(fit)
	return v.Dense(len(e.Factor)), intercept
}

// separates reports whether a fit leaves one of the target's rows with next to no variance.
func (e *engine) separates(fit problem.Fit) bool {
	const certain = 1e-8
	d := e.Target
	_, curvature := d.Residuals(d.Predict(fit))
	return slices.ContainsFunc(cv.Weighted(d.Weight), func(i int) bool {
		return curvature[i]/d.Weight[i] < certain*d.Information/floats.Sum(d.Weight)
	})
}
