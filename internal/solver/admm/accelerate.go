package admm

import (
	"math"

	"github.com/kindred/kindred/internal/solver/anderson"
	"github.com/kindred/kindred/internal/sys/matrix"
)

const (
	// memory is the number of strides that an extrapolation draws on. More gained little.
	memory = 20

	// maxIncrease is how much an extrapolation may raise the residual and still be kept.
	maxIncrease = 2

	// With Solver.LongStrides, a stride has longStride steps from iteration firstLongStride on, and half the memory serves.
	// That takes about as many steps, and a twelfth of the passes over remembered states.
	firstLongStride, longStride = 60, 6
)

// accelerator applies Anderson's extrapolation to the map from the state at the start of a stride to that at its end.
type accelerator struct {
	*run
	history       *anderson.Accelerator
	stride, taken int       // steps
	origin        []float64 // the state at the start of the stride
	plain         []float64 // the image that the extrapolation replaced, in case it fails
	extrapolated  bool
	least         float64 // of the strides' residuals
}

func newAccelerator(r *run) *accelerator {
	strides := memory
	if r.LongStrides {
		strides /= 2
	}
	return &accelerator{run: r, history: anderson.New(strides), stride: 1, least: math.Inf(1)}
}

// due counts a step, and reports whether it ends a stride. If not, it moves the state to its image.
func (a *accelerator) due(iteration int) bool {
	if a.taken == 0 {
		if a.LongStrides && iteration >= firstLongStride && a.stride < longStride {
			a.stride = longStride
			a.restart()
		}
		a.origin = append(a.origin[:0], a.state...)
	}
	if a.taken = (a.taken + 1) % a.stride; a.taken > 0 {
		a.state, a.image = a.image, a.state
	}
	return a.taken == 0
}

// retreat takes back the last extrapolation if it has raised the residual too much, and reports whether it did.
func (a *accelerator) retreat() bool {
	residual := matrix.Distance(a.image, a.origin)
	if a.extrapolated && !(residual <= maxIncrease*a.least) {
		copy(a.state, a.plain)
		a.history.Reset()
		a.extrapolated = false
		return true
	}
	a.least = min(a.least, residual)
	return false
}

// restart forgets the strides so far, which a change of the map makes useless.
func (a *accelerator) restart() {
	a.history.Reset()
	a.extrapolated, a.least = false, math.Inf(1)
}

// extrapolate sets the state from which the next stride starts.
func (a *accelerator) extrapolate() {
	a.history.Record(a.origin, a.image)
	a.plain = append(a.plain[:0], a.image...)
	if a.extrapolated = a.history.Propose(a.state); !a.extrapolated {
		copy(a.state, a.plain)
	}
}
