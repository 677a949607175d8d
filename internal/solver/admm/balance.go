package admm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
)

// firstRho is where each kind of penalty's ρ starts, relative to its dataset's curvature.
var firstRho = [kinds]float64{own: 0.5, contrast: 2}

const (
	firstWait = 12  // iterations between the first two looks
	wellOff   = 1.5 // doublings by which ρ must be off before it is changed
	caution   = 0.6 // the share of them that is made up

	// Where sources are all but fused the multipliers drift, and would push ρ up until the
	// coefficients could no longer move.
	leastRho, mostRho = 0x1p-24, 64
)

// balancer sets each penalty's ρ. ADMM's progress is measured in ρ‖Δy‖² + ‖Δu‖²/ρ for the points y and
// the multipliers u, which is least at ρ = ‖Δu‖/‖Δy‖. The distances that they have lately
// moved stand in for the distances that they still have to go.
type balancer struct {
	*run
	points, duals []float64 // at the last look
	next, wait    int
}

func newBalancer(r *run) *balancer { return &balancer{run: r, next: 2, wait: firstWait} }

// adapt changes ρ if it is well off, and reports whether it did. The looks grow further
// apart, as ADMM's convergence needs, and since each change costs new factorizations.
func (b *balancer) adapt(iteration int) (changed bool) {
	if iteration < b.next {
		return false
	}
	b.next, b.wait = iteration+b.wait, b.wait+b.wait/4
	first := b.points == nil
	if first {
		b.points, b.duals = make([]float64, len(b.state)), make([]float64, len(b.state))
	}
	primal, dual := make([]float64, len(b.penalties)), make([]float64, len(b.penalties))
	for c, of := range b.copies {
		rho, point := b.rhoOf(c), b.part(b.run.points, c)
		u := floats.ScaleTo(b.members[0].centre, math.Sqrt(rho), b.part(b.state, c))
		blas.Axpy(-rho, point, u)
		primal[of.penalty] += rho * math.Pow(floats.Distance(point, b.part(b.points, c), 2), 2)
		dual[of.penalty] += math.Pow(floats.Distance(u, b.part(b.duals, c), 2), 2) / rho
		copy(b.part(b.points, c), point)
		copy(b.part(b.duals, c), u)
	}
	for i := range b.penalties {
		off := math.Log2(dual[i]/primal[i]) / 2
		if first || !(math.Abs(off) > wellOff) {
			continue
		}
		rho := b.penalties[i].rho * math.Exp2(math.Round(max(-2, min(2, off*caution))))
		if rho = max(leastRho, min(mostRho, rho)); rho != b.penalties[i].rho {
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
