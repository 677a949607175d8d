// Package anderson accelerates a fixed-point iteration x ← T(x), by the method of Anderson (1965).
package anderson

import (
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

// damping is the ridge on the least-squares problem, relative to its diagonal. It keeps
// nearly dependent steps from magnifying round-off.
const damping = 1e-8

// Accelerator remembers recent steps. With residuals f_i = T(x_i) − x_i, it proposes
// Σ c_i T(x_i) for the c that sum to 1 and minimize ‖Σ c_i f_i‖. A proposal can be
// worse than T(x): the caller must check it.
type Accelerator struct {
	images, residuals [][]float64 // rings of T(x_i) and f_i
	products          []float64   // ⟨f_i, f_j⟩
	system, weights   []float64
	steps             int
}

// New returns an accelerator that remembers the given number of steps.
func New(memory int) *Accelerator {
	return &Accelerator{
		images: make([][]float64, memory), residuals: make([][]float64, memory),
		products: make([]float64, memory*memory), system: make([]float64, memory*memory), weights: make([]float64, memory),
	}
}

// Reset forgets all steps. The vectors may then change their length.
func (a *Accelerator) Reset() { a.steps = 0 }

// Len returns the number of steps remembered.
func (a *Accelerator) Len() int { return min(a.steps, len(a.images)) }

// Record remembers that T(x) = image.
func (a *Accelerator) Record(x, image []float64) {
	memory := len(a.images)
	at := a.steps % memory
	a.steps++
	a.images[at] = append(a.images[at][:0], image...)
	a.residuals[at] = append(a.residuals[at][:0], image...)
	blas.Axpy(-1, x, a.residuals[at])
	for i := range a.Len() {
		product := blas.Dot(a.residuals[at], a.residuals[i])
		a.products[at*memory+i], a.products[i*memory+at] = product, product
	}
}

// Propose sets dst to the extrapolated point, if there is one.
func (a *Accelerator) Propose(dst []float64) bool {
	n := a.Len()
	if n < 2 {
		return false
	}
	system, weights := matrix.Over(a.system, n, n), a.weights[:n]
	for i := range n {
		copy(matrix.Row(system, i), a.products[i*len(a.images):])
		system.Data[i*n+i] *= 1 + damping
		weights[i] = 1
	}
	if !lapack.Cholesky(system) {
		return false
	}
	lapack.CholeskySolve(system, weights)
	total := floats.Sum(weights)
	if total <= 0 || !matrix.Finite(total) {
		return false
	}
	clear(dst)
	for i, w := range weights {
		blas.Axpy(w/total, a.images[i], dst)
	}
	return true
}
