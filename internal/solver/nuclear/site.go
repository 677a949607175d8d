package nuclear

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

const (
	// accuracy is the error that a proximal point may have, relative to how far it moved.
	accuracy = 0.05

	// factorCost is about how many Newton steps cost as much as a new factorization.
	factorCost = 30

	// maxSteps bounds the Newton steps for one proximal point. The next goes on from there.
	maxSteps = 50

	// overshoot is how far the loss's curvature along a step may exceed the Hessian's.
	// Below 2 the step still descends.
	overshoot = 1.7
)

// site finds a dataset's proximal points by Newton steps from the last one. It keeps a
// factored Hessian for as long as that serves, through iterations and from solve to solve.
// Against coupledSite, which would serve any loss, it is worth 1.4× on emg and 2.1× on electricity.
type site struct {
	*problem.Data
	system     *system
	extraSteps int // steps that a fresh Hessian might have saved

	eta, residual, curvature []float64 // at the current point
	negGrad                  []float64 // minus the loss's gradient there, if known
	negGradKnown             bool
	negGradError             float64 // what rounded solves have added to it
	stale                    bool    // the rows are those of an earlier point

	step                        []float64
	move, nextEta, nextResidual []float64
	scratch
	rootCurvature  float64 // of a typical coefficient
	perCoefficient float64 // turns a Euclidean length into admm.Model.Length
}

func (s *solver) OpenSite(p problem.Problem, start problem.Fit, resume any) problem.Site {
	d := p.Data[0].Local()
	if d.Coupled {
		return s.openCoupledSite(d, start, resume)
	}
	n, features := d.X.Dims()
	t := &site{Data: d, eta: d.Predict(start), perCoefficient: s.Length([]float64{1})}
	t.rootCurvature = math.Sqrt(d.Information * s.Study.Variance)
	t.system, _ = resume.(*system)
	for _, rows := range []*[]float64{&t.residual, &t.curvature, &t.move, &t.nextEta, &t.nextResidual} {
		*rows = make([]float64, n)
	}
	t.negGrad, t.step = make([]float64, features), make([]float64, features)
	t.scratch = newScratch(d.X)
	d.BestIntercept(t.eta).AddTo(t.eta)
	d.Expand(t.residual, t.curvature, t.eta)
	return t
}

func (t *site) Close(coef matrix.Vector) (intercept problem.Intercept, resume any) {
	intercept, _ = t.Refit(coef)
	return intercept, t.system
}

func (t *site) Prox(ctx context.Context, theta, centre []float64, rho float64) (float64, error) {
	var moved, left float64
	for steps := range maxSteps {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if err := t.prepare(rho); err != nil {
			return 0, err
		}
		var length float64
		length, left = t.newtonStep(theta, centre)
		moved = max(moved, length)
		if left <= accuracy*moved {
			break
		}
		t.extraSteps += 1 + steps*steps*steps // needing many in a row shows a Hessian that is far off
	}
	return left * t.perCoefficient, nil
}

// prepare makes sure of a system with the given ρ and a Hessian that is recent enough.
func (t *site) prepare(rho float64) (err error) {
	switch {
	case t.IsSquared() && t.system == nil:
		t.system, err = problem.Memo(t.Data, func() *hessian { return newHessian(t.Data, t.curvature) }).plus(rho)
	case !t.IsSquared() && (t.system == nil || t.extraSteps >= factorCost):
		t.extraSteps = 0
		t.system, err = newHessian(t.Data, t.curvature).plus(rho)
	case t.system.rho != rho:
		t.system, err = t.system.plus(rho)
	}
	return err
}

// newtonStep moves theta toward the proximal point. It returns the step's length, and about
// that of the next, both in the Hessian's norm.
func (t *site) newtonStep(theta, centre []float64) (length, left float64) {
	h := t.system
	var shift float64
	if !t.negGradKnown {
		if t.stale {
			_, t.eta = t.Refit(matrix.Vector{Value: theta})
			t.Expand(t.residual, t.curvature, t.eta)
		}
		copy(t.rows, t.residual)
		shift = h.centre(t.rows)
		t.X.TransMulVec(t.negGrad, t.rows)
	}
	floats.AddScaledTo(t.step, t.negGrad, -h.rho, theta)
	blas.Axpy(h.rho, centre, t.step)
	if t.IsSquared() && h.form != byIteration {
		return t.linearStep(theta, centre)
	}
	h.solve(t.step, &t.scratch)
	t.X.MulVec(t.move, matrix.Vector{Value: t.step})
	floats.AddConst(shift-h.weightedMean(t.move), t.move)
	_, expected := blas.Moments(h.curvature, t.move)
	proximal := h.rho * blas.Dot(t.step, t.step)
	size := t.damp(expected, proximal)
	blas.Axpy(size, t.step, theta)

	// The next step's length is estimated from the residuals' departure from their linear prediction.
	for i, v := range h.curvature {
		if v > 0 {
			excess := t.nextResidual[i] - t.residual[i] + size*v*t.move[i]
			left += excess * excess / max(v, t.curvature[i])
		}
	}
	t.eta, t.nextEta, t.residual, t.nextResidual = t.nextEta, t.eta, t.nextResidual, t.residual
	length = math.Sqrt(expected + proximal)
	return size * length, math.Sqrt(left) + (1-size)*length
}

// linearStep completes newtonStep for a squared loss. The step reaches the proximal point, so the new gradient is
// −ρ(θ − centre), and the rows need no update until the errors of rounded solves have grown to matter.
// It is worth 1.3× on the paper's design, and 2.3× at 100×100.
func (t *site) linearStep(theta, centre []float64) (length, left float64) {
	h := t.system
	if !t.negGradKnown {
		t.negGradError = 0
	}
	length = math.Sqrt(blas.Dot(t.step, t.step)) / t.rootCurvature
	t.negGradError += h.roundOff * length
	h.solve(t.step, &t.scratch)
	blas.Axpy(1, t.step, theta)
	floats.Scale(h.rho, floats.SubTo(t.negGrad, theta, centre))
	t.negGradKnown, t.stale = t.negGradError <= accuracy*length, true
	return length, t.negGradError
}

// damp returns the share of the step that can safely be taken, and leaves that point in nextEta.
// expected and proximal are the curvatures along the whole step, of the Hessian and of the ρ term.
func (t *site) damp(expected, proximal float64) float64 {
	const harmless = 1e-7 // a smaller move in η changes the residuals by little more than round-off
	maxChange := matrix.MaxAbs(t.move)
	for size := 1.0; ; size /= 2 {
		floats.AddScaledTo(t.nextEta, t.eta, size, t.move)
		t.Expand(t.nextResidual, t.curvature, t.nextEta)
		var actual float64
		for i, m := range t.move {
			actual += m * (t.residual[i] - t.nextResidual[i])
		}
		if actual+size*proximal <= overshoot*(expected+proximal) || !(size*maxChange > harmless) {
			return size
		}
		t.extraSteps = factorCost
	}
}
