package transfer

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// model returns a result in the data's own units.
func (e *engine) model(r result) *core.Model {
	options := e.Options
	options.Threads, options.Progress = 0, nil
	options.Use, options.PenaltyFactors = slices.Clone(options.Use), slices.Clone(options.PenaltyFactors)
	options.Classes = slices.Clone(options.Classes)
	m := &core.Model{
		Family: e.Options.Family, Method: e.Options.Method, Features: e.Options.Features, HasOffset: e.Members[0].Offset != nil,
		Lambda: r.lambda, LambdaQ: r.lambdaQ, Tau: r.tau, Refinement: r.refinement, Refined: r.refined,
		TauSelectsOthers: r.unreachable, Options: &options,
		Objective: e.objective(r.setting, r.selection), Optimality: r.optimality,
		Converged: r.solved && !r.cycling,
		Backend:   blas.Backend(), Intervals: r.intervals, Validation: r.validation,
	}
	m.Coef, m.Intercept, m.Classes = e.unscale(r.final)
	if e.Traits().HasEvents {
		eta := e.Target.Predict(r.final)
		_, origin := e.Unscale(r.final)
		floats.AddConst(-origin[0], eta)
		m.Baseline = datafit.Baseline(e.Target.Datafit, eta)
	}
	for k, in := range e.Members {
		d := core.DatasetFit{Name: in.Name, Rows: in.Rows, Alpha: in.Alpha, LambdaQ: in.LambdaQ, LeftOut: in.LeftOut}
		if in.LeftOut != "" {
			d.Coef, _, d.Classes = e.unscale(problem.Fit{})
			d.Distance = e.distance(problem.Fit{}, r.fits[0])
		} else {
			d.Coef, d.Intercept, d.Classes = e.unscale(e.filled(r.fits[in.ID], r.fits[0]))
			d.Distance, d.Selected = r.distances[in.ID], k > 0 && slices.Contains(r.members, in.ID)
			if r.weights != nil {
				d.Weight = problem.RoundTo(r.weights[in.ID], 3)
			}
			d.Contribution, d.Absent = r.contributions[in.ID], e.Data[in.ID].AbsentColumns()
		}
		m.Datasets = append(m.Datasets, d)
	}
	e.describeDifferences(m, r)
	m.StdDev = e.usedStdDev(m)
	infinite := e.InfiniteWarnings(r.lambda, r.fits[0], r.final)
	m.Warnings = slices.Concat(e.Warnings(), e.classWarnings(), r.warnings, infinite)
	if !r.solved {
		m.Warnings = append(m.Warnings, fmt.Sprintf("the fit did not reach its tolerance of %g in %d iterations, "+
			"and this is the best point found: raise the iteration limit, the tolerance or lambda", e.Options.Tol, e.Options.MaxIter))
	}
	if infinite == nil && isFixed(e.Options.Lambda) && e.separates(r.final) { // a tuned λ has earned its certainty on held-out rows
		m.Warnings = append(m.Warnings, "some of the target's rows are fitted with certainty, so the features may separate its "+
			"responses: the largest coefficients then mean little, and a larger lambda would bound them")
	}
	if r.cycling {
		m.Warnings = append(m.Warnings, "the selected sources kept changing, because one lies at distance tau: change tau a little")
	}
	return m
}

// usedStdDev returns the standard deviations that a model has a use for. The others are 0, so that a wide model's file stays small.
func (e *engine) usedStdDev(m *core.Model) []float64 {
	used := make([]float64, e.Columns)
	for _, class := range append([]core.Class{{Coef: m.Coef}}, m.Classes...) {
		for j, coef := range class.Coef {
			if coef != 0 {
				used[j] = e.StdDev[j]
			}
		}
	}
	for _, d := range m.Datasets {
		for _, at := range d.Differences {
			used[at.Feature] = e.StdDev[at.Feature]
		}
	}
	return used
}

// filled returns a source's fit with the target's coefficients for the features that it did not measure.
func (e *engine) filled(fit, target problem.Fit) problem.Fit {
	if d := e.Data[fit.ID]; d.Absent != nil {
		fit.Coef = matrix.Combine(1, d.Measured(fit.Coef), 1, d.Unmeasured(target.Coef))
	}
	return fit
}

// unscale returns a fit's coefficients and intercept, or else its classes.
func (e *engine) unscale(fit problem.Fit) (coef []float64, intercept float64, classes []core.Class) {
	v, intercepts := e.Estimate(fit)
	coef = v.Dense(len(intercepts) * e.Columns)
	if e.Classes == nil {
		return coef, intercepts[0], nil
	}
	classes = slices.Clone(e.Classes)
	for c := range classes {
		classes[c].Coef, classes[c].Intercept = slices.Clip(datafit.Part(coef, c, len(classes))), intercepts[c]
	}
	return nil, 0, classes
}

// classWarnings names the classes of which the target has too few rows to learn them.
func (e *engine) classWarnings() (warnings []string) {
	if e.Target.Predictors() == 1 {
		return nil
	}
	rows := make([]int, len(e.Classes))
	for _, i := range cv.Weighted(e.Target.Weight) {
		rows[int(e.Members[0].Y[i])]++
	}
	for count, format := range []string{
		"the target has no row of class %s, which is predicted as rare: if it is another name for one of the target's classes, rename it",
		"the target has only one row of class %s, which says little of it: check that it is no slip, or merge it with another class",
	} {
		var labels []string
		for c, class := range e.Classes {
			if rows[c] == count {
				labels = append(labels, strconv.Quote(class.Label))
			}
		}
		if labels != nil {
			warnings = append(warnings, fmt.Sprintf(format, strings.Join(labels, ", ")))
		}
	}
	return warnings
}

// separates reports whether a fit leaves one of the target's rows with next to no variance.
func (e *engine) separates(fit problem.Fit) bool {
	const certain = 1e-8
	d := e.Target
	_, curvature := d.Residuals(d.Predict(fit))
	return slices.ContainsFunc(cv.Weighted(d.Weight), func(i int) bool {
		var sum float64
		for at := i; at < len(curvature); at += d.Rows {
			sum += curvature[at]
		}
		return sum > 0 && sum/d.Weight[i] < certain*d.Information/floats.Sum(d.Weight) // a row that is never at risk has none
	})
}
