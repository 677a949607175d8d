package testkit

import (
	"cmp"
	"math"
	"slices"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// audited is one dataset's part of the objective, worked out from the documented formulas alone.
type audited struct {
	size, loss, intercept float64   // n_k, the loss, and its largest derivative in an intercept
	theta, gradient       []float64 // in the data's units at first, and then for standardized features
	squares               []float64 // of each feature about its mean
	responseSquares       float64   // of y − offset about the null model, times α_k

	// own and fused multiply R(θ_k) and R(θ_k − θ_0) in the convex problem for the selected sources.
	own, fused float64

	counts []float64 // multiply each entry of θ_k in R(θ_k): 0 if it is absent, and over 1 in the target if a selected source lacks it
}

func audit(d core.Dataset, fit core.DatasetFit, o core.Options) *audited {
	theta, intercepts := Own(fit)
	weights, alpha := weightsOf(d), cmp.Or(d.Alpha, 1)
	rows, cols := d.X.Dims()
	a := &audited{size: floats.Sum(weights), theta: theta, gradient: make([]float64, len(theta))}
	offset := make([]float64, rows)
	copy(offset, d.Offset)
	var eta []float64
	for c, b := range intercepts {
		for i := range rows {
			eta = append(eta, b+offset[i]+floats.Dot(mat.Row(nil, i, d.X), theta[c*cols:][:cols]))
		}
	}
	loss, gradient := Loss(d, o, eta)
	a.loss = alpha * loss
	floats.Scale(alpha, gradient)
	for c := range intercepts {
		a.intercept = max(a.intercept, math.Abs(floats.Sum(gradient[c*rows:][:rows])))
		for i := range rows {
			floats.AddScaled(a.gradient[c*cols:][:cols], gradient[c*rows+i], mat.Row(nil, i, d.X))
		}
	}
	for j := range cols {
		a.squares = append(a.squares, a.size*stat.Moment(2, mat.Col(nil, j, d.X), weights))
	}
	response, centre := floats.SubTo(offset, d.Y, offset), 0.0
	if !o.NoIntercept {
		centre = stat.Mean(response, weights)
	}
	a.responseSquares = alpha * a.size * stat.MomentAbout(2, response, centre, weights)
	return a
}

// norm is what an audit needs to know of R.
type norm interface {
	// scales returns what divides each feature, given their pooled variances.
	scales(variance []float64) []float64

	value(theta []float64) float64

	// violation returns how far the parts are from optimal, in the units of their gradients over
	// the total size, and how far they may be.
	violation(parts []*audited, total float64) (found, allowed float64)
}

// AssertOptimal checks that m's datasets are a fixed point of the DC iteration: they meet the
// optimality conditions of the convex problem for the selected sources, and those are the
// sources within τ. It also checks the reported distances and objective. It shares no code with the solvers.
// Multinomial responses must count the classes from 0.
func AssertOptimal(t T, s Case, m *core.Model) {
	t.Helper()
	o := s.Options
	factors, predictors := o.PenaltyFactors, max(1, len(m.Classes))
	if factors == nil {
		factors = slices.Repeat([]float64{1}, len(m.Features))
	}
	factors = slices.Repeat(factors, predictors)
	var r norm = l1(factors)
	if m.Shape != (core.Shape{}) {
		r = nuclear(m.Shape)
	}
	parts, variance := make([]*audited, len(s.Data)), make([]float64, len(m.Features))
	var total, objective, responseSquares, weight float64
	for k, d := range s.Data {
		parts[k] = audit(d, m.Datasets[k], o)
		floats.Add(variance, parts[k].squares)
		total, responseSquares = total+parts[k].size, responseSquares+parts[k].responseSquares
		weight += cmp.Or(d.Alpha, 1) * parts[k].size
	}
	selected, having, measured := 0.0, make([]float64, len(variance)), make([]float64, len(variance))
	for k, part := range parts {
		part.counts = slices.Repeat([]float64{1}, len(variance))
		for _, j := range s.Data[k].Absent {
			part.counts[j] = 0
		}
		floats.AddScaled(measured, part.size, part.counts)
		if k == 0 || m.Datasets[k].Selected {
			selected += part.size
			floats.AddScaled(having, part.size, part.counts)
		}
	}
	for j, size := range having {
		parts[0].counts[j] += (math.Sqrt(selected*size) - size) / parts[0].size
	}
	floats.Div(variance, measured)
	scales, ridge := slices.Repeat(r.scales(variance), predictors), o.Ridge
	if o.Family == glm.Gaussian && ridge > 0 {
		ridge /= math.Sqrt(responseSquares / weight)
	}
	for k, part := range parts {
		d := m.Datasets[k]
		if _, intercepts := Own(d); o.NoIntercept || o.Family == glm.Cox {
			assert.Equal(t, make([]float64, predictors), intercepts)
		} else {
			assert.InDelta(t, 0, part.intercept/total, 1e-8, "the derivative in the intercept of %s", d.Name)
		}
		if !o.NoStandardize {
			floats.Mul(part.theta, scales)
			floats.Div(part.gradient, scales)
		}
		part.counts = slices.Repeat(part.counts, predictors)
		for j, theta := range part.theta {
			curvature := part.size * part.counts[j] * m.Lambda * ridge * factors[j]
			part.loss, part.gradient[j] = part.loss+curvature*theta*theta/2, part.gradient[j]+curvature*theta
		}
		part.own = part.size * m.Lambda * (1 - o.Ridge)
		objective += part.loss + part.own*r.value(floats.MulTo(make([]float64, len(part.theta)), part.counts, part.theta))

		distance := r.value(contrast(parts, k))
		assert.InDelta(t, distance, d.Distance, 1e-9*max(1, distance), "distance of %s", d.Name)
		if d.Selected || !m.TauSelectsOthers {
			assert.Equal(t, k > 0 && distance < m.Tau, d.Selected, "%s at %v, with τ = %v", d.Name, distance, m.Tau)
		}
		lambdaQ := m.LambdaQ
		if own, fixed := s.Data[k].LambdaQ.Value(); fixed {
			lambdaQ = own
		}
		if apart := min(distance, m.Tau); apart > 0 {
			objective += part.size * lambdaQ * apart
		}
		if d.Selected {
			part.fused = part.size * lambdaQ
		}
	}
	found, allowed := r.violation(parts, total)
	assert.Less(t, found, allowed, "the largest violation of optimality")
	assert.InDelta(t, objective/total, m.Objective, 1e-10*max(1, math.Abs(objective/total)), "objective")
}

// contrast returns θ_k − θ_0.
func contrast(parts []*audited, k int) []float64 {
	return floats.SubTo(make([]float64, len(parts[k].theta)), parts[k].theta, parts[0].theta)
}
