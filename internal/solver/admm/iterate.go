package admm

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/solver/anderson"
)

const (
	// relaxation lengthens each step, which saves about a third of them. It must be below 2.
	relaxation = 1.6

	// memory is the number of steps that an extrapolation draws on. More gained little.
	memory = 20

	// setback is how much an extrapolation may raise the residual and still be kept.
	setback = 2
)

// iterate runs until the violation is within the tolerance, or the iterations are used up. It then
// goes back to the best point, since neither ADMM nor its extrapolation lowers the violation at every step.
func (r *run) iterate(ctx context.Context) (violation float64, err error) {
	accelerator := anderson.New(memory)
	balance := newBalancer(r)
	plain := make([]float64, len(r.state)) // the last image, in case its extrapolation fails
	extrapolated, least := false, math.Inf(1)
	var best snapshot
	for iteration := 1; ; iteration++ {
		if violation, err = r.step(ctx); err != nil {
			return 0, err
		}
		if violation <= r.Tol {
			return violation, nil
		}
		if iteration == 1 || violation < best.violation {
			best.take(r, violation)
		}
		if iteration >= r.MaxIter {
			return best.restore(r), nil
		}
		residual := floats.Distance(r.image, r.state, 2)
		if extrapolated && !(residual <= setback*least) {
			copy(r.state, plain)
			accelerator.Reset()
			extrapolated = false
			continue
		}
		if least = min(least, residual); balance.adapt(iteration) {
			accelerator.Reset()
			extrapolated, least = false, math.Inf(1)
			continue
		}
		accelerator.Record(r.state, r.image)
		copy(plain, r.image)
		if extrapolated = accelerator.Propose(r.state); !extrapolated {
			copy(r.state, plain)
		}
	}
}

// step computes the image of the state, and returns the violation of optimality.
func (r *run) step(ctx context.Context) (float64, error) {
	if err := r.Pool.Each(ctx, len(r.penalties), r.shrink); err != nil {
		return 0, err
	}
	err := r.Pool.Each(ctx, len(r.members), func(k int) error { return r.fitMember(ctx, k) })
	if err != nil {
		return 0, err
	}
	// With g = θ − y, the copies disagree by g, and a member's optimality condition fails by Σ ρ g.
	var violation float64
	for k, m := range r.members {
		root, stationarity := math.Sqrt(m.curvature), m.centre
		clear(stationarity)
		var worst float64
		for _, c := range m.copies {
			gap := floats.SubTo(r.part(r.image, c), m.theta, r.part(r.points, c))
			worst = max(worst, math.Sqrt(r.Data[k].Information*r.Study.Peak)*r.Length(gap))
			blas.Axpy(r.rhoOf(c), gap, stationarity)
			floats.AddScaledTo(gap, r.part(r.state, c), relaxation*math.Sqrt(r.rhoOf(c)), gap)
		}
		violation = max(violation, max(worst, r.Length(stationarity)/root+m.slack)/r.scales[k])
	}
	return violation, nil
}

// shrink sets the proximal point of penalty i's copies.
func (r *run) shrink(i int) error {
	pen := &r.penalties[i]
	rho := r.rhoOf(pen.first)
	unscale := 1 / math.Sqrt(rho)
	point, scratch := r.part(r.points, pen.first), r.part(r.image, pen.first)
	floats.ScaleTo(scratch, unscale, r.part(r.state, pen.first))
	if pen.kind == own {
		return pen.Shrink(point, scratch, pen.strength/rho)
	}
	// The two copies keep their mean, and their difference shrinks.
	hub := floats.ScaleTo(r.part(r.points, pen.first+1), unscale, r.part(r.state, pen.first+1))
	blas.Axpy(-1, hub, scratch)
	if err := pen.Shrink(point, scratch, 2*pen.strength/rho); err != nil {
		return err
	}
	pen.vanished = isZero(point)
	blas.Axpy(0.5, scratch, hub)
	blas.Axpy(-0.5, point, hub)
	blas.Axpy(1, hub, point)
	return nil
}

// fitMember draws member k to the weighted mean of its copies' reflections 2y − s.
func (r *run) fitMember(ctx context.Context, k int) (err error) {
	m := &r.members[k]
	var total float64
	for _, c := range m.copies {
		total += r.rhoOf(c)
	}
	clear(m.centre)
	for _, c := range m.copies {
		blas.Axpy(2*r.rhoOf(c)/total, r.part(r.points, c), m.centre)
		blas.Axpy(-math.Sqrt(r.rhoOf(c))/total, r.part(r.state, c), m.centre)
	}
	m.slack, err = m.Prox(ctx, m.theta, m.centre, total)
	return err
}
