package nuclear

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// coupledSite finds the proximal points of a datafit.Coupled loss, by nonlinear conjugate gradients (Polak and Ribière 1969).
// They are preconditioned by a system for each predictor, under its diagonal curvature, which is kept as a site keeps its own.
type coupledSite struct {
	*problem.Data
	systems    systems
	extraSteps int

	// These are at the current point. shift is the intercepts' Newton step, and negGrad allows for it.
	eta, negGrad []float64
	h            *datafit.Curvature
	shift        problem.Intercept

	gradient, scaled, earlier, direction []float64 // the first is negated, and the next two are it preconditioned
	move, image, next                    []float64
	scratch
	perCoefficient float64
}

// systems has one for each predictor, or nil for a class that the dataset lacks.
type systems []*system

// Bytes is that of a system.
func (all systems) Bytes() (sum int) {
	for _, s := range all {
		if s != nil {
			sum += s.Bytes()
		}
	}
	return sum
}

func (s *solver) openCoupledSite(d *problem.Data, start problem.Fit, resume any) *coupledSite {
	t := &coupledSite{Data: d, eta: d.Predict(start), perCoefficient: s.Length([]float64{1}), scratch: newScratch(d.X)}
	if kept, ok := resume.(*systems); ok {
		t.systems = *kept
	}
	for _, v := range []*[]float64{&t.negGrad, &t.gradient, &t.scaled, &t.earlier, &t.direction} {
		*v = make([]float64, len(s.Study.Factor))
	}
	t.move, t.image, t.next = make([]float64, d.Len()), make([]float64, d.Len()), make([]float64, d.Len())
	d.BestIntercept(t.eta).AddTo(t.eta)
	t.expand()
	return t
}

func (t *coupledSite) expand() {
	var residual []float64
	residual, t.h = t.Derivatives(t.eta)
	t.shift = t.h.Centre(residual)
	t.TransMulVec(t.negGrad, residual)
}

func (t *coupledSite) Close(coef matrix.Vector) (intercept problem.Intercept, resume any) {
	intercept, _ = t.Refit(coef)
	kept := t.systems
	return intercept, &kept
}

func (t *coupledSite) Prox(ctx context.Context, theta, centre []float64, rho float64) (float64, error) {
	if err := t.prepare(rho); err != nil {
		return 0, err
	}
	t.followCentre(theta, centre)
	var moved, size float64
	for steps := 0; ; steps++ {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		floats.AddScaledTo(t.gradient, t.negGrad, -rho, theta)
		blas.Axpy(rho, centre, t.gradient)
		t.scaled, t.earlier = t.earlier, t.scaled
		t.precondition()
		last := size
		size = blas.Dot(t.gradient, t.scaled)
		if left := math.Sqrt(max(size, 0)); left <= accuracy*moved || steps == maxSteps {
			t.extraSteps += max(0, steps-3) // which even fresh systems take
			return left * t.perCoefficient, nil
		}
		conjugacy := 0.0
		if steps > 0 {
			conjugacy = max(0, (size-blas.Dot(t.gradient, t.earlier))/last)
		}
		floats.AddScaledTo(t.direction, t.scaled, conjugacy, t.direction)
		moved = max(moved, t.descend(theta, centre, rho))
	}
}

// prepare makes sure of systems with the given ρ, and curvatures that are recent enough.
func (t *coupledSite) prepare(rho float64) (err error) {
	fresh, next := t.systems == nil || t.extraSteps >= factorCost, make(systems, t.Predictors())
	for c, total := range t.h.Totals {
		switch {
		case total == 0:
		case fresh:
			t.extraSteps = 0
			next[c], err = newHessian(t.Data, datafit.Part(t.h.Diagonal, c, len(next))).plus(rho)
		case t.systems[c].rho != rho:
			next[c], err = t.systems[c].plus(rho)
		default:
			next[c] = t.systems[c]
		}
		if err != nil {
			return err
		}
	}
	t.systems = next
	return nil
}

// followCentre moves theta to the centre in the directions on which the loss does not depend.
func (t *coupledSite) followCentre(theta, centre []float64) {
	apart := floats.SubTo(t.direction, theta, centre)
	t.restrict(apart)
	floats.AddTo(theta, centre, apart)
}

// restrict takes those directions out of x: the classes that the dataset lacks, and what the others have in common.
func (t *coupledSite) restrict(x []float64) {
	if len(t.systems) == 1 {
		return
	}
	common, present := make([]float64, len(x)/len(t.systems)), 0.0
	for c, s := range t.systems {
		if s != nil {
			blas.Axpy(1, datafit.Part(x, c, len(t.systems)), common)
			present++
		}
	}
	for c, s := range t.systems {
		if part := datafit.Part(x, c, len(t.systems)); s != nil {
			blas.Axpy(-1/present, common, part)
		} else {
			clear(part)
		}
	}
}

func (t *coupledSite) precondition() {
	copy(t.scaled, t.gradient)
	for c, s := range t.systems {
		if s != nil {
			s.solve(datafit.Part(t.scaled, c, len(t.systems)), &t.scratch)
		}
	}
	t.restrict(t.scaled)
}

// descend takes the Newton step along the direction and in the intercepts, or as much of it as lowers
// the objective. It returns the step's length in the Hessian's norm.
func (t *coupledSite) descend(theta, centre []float64, rho float64) float64 {
	const safeMove = 0.5 // in η, over which the curvature changes too little for a Newton step to go uphill
	t.MulVec(t.move, matrix.Vector{Value: t.direction})
	copy(t.image, t.move)
	t.h.Times(t.image)
	absorbed, squares := t.h.Centre(t.image), blas.Dot(t.direction, t.direction)
	curvature := blas.Dot(t.move, t.image) + rho*squares
	step := blas.Dot(t.gradient, t.direction) / curvature
	floats.Scale(step, t.move)
	t.shift.Plus(-step, absorbed).AddTo(t.move)
	pull := rho * (blas.Dot(theta, t.direction) - blas.Dot(centre, t.direction))
	share := 1.0
	for maxChange := matrix.MaxAbs(t.move); share*maxChange > safeMove; share /= 2 {
		length := share * step
		if t.Loss(floats.AddScaledTo(t.next, t.eta, share, t.move))-t.Loss(t.eta)+length*(pull+rho*length*squares/2) < 0 {
			break
		}
	}
	blas.Axpy(share*step, t.direction, theta)
	blas.Axpy(share, t.move, t.eta)
	t.expand()
	return math.Abs(share*step) * math.Sqrt(curvature)
}
