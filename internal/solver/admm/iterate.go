package admm

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// relaxation lengthens each step, which saves about a third of them. It must be below 2.
const relaxation = 1.6

// iterate runs until the violation is within the tolerance, or the iterations are used up. It then
// goes back to the best point, since neither ADMM nor its extrapolation lowers the violation at every step.
func (r *run) iterate(ctx context.Context) (violation float64, err error) {
	accelerator := newAccelerator(r)
	balance := newBalancer(r)
	var best snapshot
	for iteration := 1; ; iteration++ {
		violation, err = r.step(ctx)
		if err == nil && violation <= r.Tol {
			violation, err = r.certify(ctx, violation)
		}
		if err != nil {
			return 0, err
		}
		if violation <= r.Tol {
			return violation, nil
		}
		if iteration == 1 || violation < best.violation && accelerator.taken == 0 {
			best.take(r, violation)
		}
		if iteration >= r.MaxIter {
			return r.certify(ctx, best.restore(r))
		}
		if !accelerator.due(iteration) || accelerator.retreat() {
			continue
		}
		if changed := balance.adapt(iteration, violation); changed {
			accelerator.restart()
			continue
		}
		accelerator.extrapolate()
	}
}

// certify returns the violation of the last step, which it repeats if a proximal point was not exact.
func (r *run) certify(ctx context.Context, violation float64) (float64, error) {
	exact := true
	for _, pen := range r.penalties {
		if tracker, ok := pen.Shrinker.(Tracker); ok && tracker.Forget() {
			exact = false
		}
	}
	if exact {
		return violation, nil
	}
	return r.step(ctx)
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
		violation = max(violation, max(worst, r.Length(stationarity)/root+m.proxError)/r.scales[k])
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
	target := floats.ScaleTo(r.part(r.points, pen.first+1), unscale, r.part(r.state, pen.first+1))
	blas.Axpy(-1, target, scratch)
	if err := pen.Shrink(point, scratch, 2*pen.strength/rho); err != nil {
		return err
	}
	pen.vanished = matrix.MaxAbs(point) == 0
	blas.Axpy(0.5, scratch, target)
	blas.Axpy(-0.5, point, target)
	blas.Axpy(1, target, point)
	return nil
}

// fitMember takes member k's proximal point at the weighted mean of its copies' reflections 2y − s.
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
	m.proxError, err = m.Prox(ctx, m.theta, m.centre, total)
	return err
}

// snapshot is what finish reads of a run.
type snapshot struct {
	violation             float64
	state, points, thetas []float64
	penalties             []penalty
}

func (s *snapshot) take(r *run, violation float64) {
	s.violation, s.penalties = violation, append(s.penalties[:0], r.penalties...)
	s.state, s.points, s.thetas = append(s.state[:0], r.state...), append(s.points[:0], r.points...), s.thetas[:0]
	for _, m := range r.members {
		s.thetas = append(s.thetas, m.theta...)
	}
}

// restore returns the violation that goes with it.
func (s *snapshot) restore(r *run) float64 {
	r.state, r.points, r.penalties = s.state, s.points, s.penalties
	for k := range r.members {
		r.members[k].theta = r.part(s.thetas, k)
	}
	return s.violation
}

// firstRho is where each kind of penalty's ρ starts, relative to its dataset's curvature.
var firstRho = [kinds]float64{own: 0.5, contrast: 2}

const (
	firstInterval = 12  // iterations between the first two updates
	minLog2Error  = 1.5 // doublings by which ρ must be off before it is changed
	damping       = 0.6 // the share of them that one update corrects

	// Far from the optimum, half the balanced ρ takes fewer iterations. Below about this violation twice that ρ does,
	// since what is left is mostly to remove tiny components, which takes moves of the multipliers.
	nearOptimum = 1e-4

	// Where sources are all but fused the multipliers keep growing, and would push ρ up until the
	// coefficients could no longer move.
	leastRho, mostRho = 0x1p-24, 64
)

// balancer sets each penalty's ρ. ADMM's progress is measured in ρ‖Δy‖² + ‖Δu‖²/ρ for the points y and
// the multipliers u, which is least at ρ = ‖Δu‖/‖Δy‖. The distances that they have lately
// moved stand in for the distances that they still have to go.
type balancer struct {
	*run
	points, duals  []float64 // at the last update
	next, interval int
}

func newBalancer(r *run) *balancer { return &balancer{run: r, next: 2, interval: firstInterval} }

// adapt moves each ρ toward ‖Δu‖/‖Δy‖ by at most a factor of 4, and reports whether any changed. The updates
// grow further apart, as ADMM's convergence needs, and since each change costs new factorizations.
func (b *balancer) adapt(iteration int, violation float64) (changed bool) {
	if iteration < b.next {
		return false
	}
	b.next, b.interval = iteration+b.interval, b.interval+b.interval/4
	first := b.points == nil
	if first {
		b.points, b.duals = make([]float64, len(b.state)), make([]float64, len(b.state))
	}
	primal, dual := make([]float64, len(b.penalties)), make([]float64, len(b.penalties))
	for c, of := range b.copies {
		rho, point := b.rhoOf(c), b.part(b.run.points, c)
		u := floats.ScaleTo(b.members[0].centre, math.Sqrt(rho), b.part(b.state, c))
		blas.Axpy(-rho, point, u)
		primal[of.penalty] += rho * math.Pow(matrix.Distance(point, b.part(b.points, c)), 2)
		dual[of.penalty] += math.Pow(matrix.Distance(u, b.part(b.duals, c)), 2) / rho
		copy(b.part(b.points, c), point)
		copy(b.part(b.duals, c), u)
	}
	lean := max(-1, min(1, math.Log10(nearOptimum/violation)))
	for i := range b.penalties {
		off := math.Log2(dual[i]/primal[i])/2 + lean
		if first || !(math.Abs(off) > minLog2Error) {
			continue
		}
		rho := b.penalties[i].rho * math.Exp2(math.Round(max(-2, min(2, off*damping))))
		rho = max(leastRho, min(mostRho, rho))
		if rho != b.penalties[i].rho {
			b.penalties[i].rho, changed = rho, true
		}
	}
	if changed {
		for c := range b.copies {
			root := math.Sqrt(b.rhoOf(c))
			blas.Axpy(1/root, b.part(b.duals, c), floats.ScaleTo(b.part(b.state, c), root, b.part(b.points, c)))
		}
	}
	return changed
}
