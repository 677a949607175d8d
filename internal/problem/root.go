package problem

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Root is the symmetric square root R of the covariance of a gaussian prior on coefficients.
type Root interface {
	// Times returns R·x, and Solve R⁻¹·x.
	Times(x []float64) []float64
	Solve(x []float64) []float64

	// Sandwich returns scale·R·H·R.
	Sandwich(scale float64, h blas64.General) blas64.General

	// Variances returns the diagonal of R², or a stand-in with the same sum.
	Variances() []float64

	// Scaled returns by·R.
	Scaled(by float64) Root
}

// Shaped returns the prior variance of a direction in which the sources' coefficients have the given mean square,
// relative to the mean over all directions. A tenth stays flat, for what the sources have missed.
func Shaped(power float64) float64 { return 0.1 + 0.9*power }

// Diagonal is the Root of independent coefficients: their standard deviations, which are positive.
type Diagonal []float64

// Times is Root's.
func (r Diagonal) Times(x []float64) []float64 { return floats.MulTo(make([]float64, len(r)), r, x) }

// Solve is Root's.
func (r Diagonal) Solve(x []float64) []float64 { return floats.DivTo(make([]float64, len(r)), x, r) }

// Variances is Root's.
func (r Diagonal) Variances() []float64 { return r.Times(r) }

// Scaled is Root's.
func (r Diagonal) Scaled(by float64) Root { return Diagonal(floats.ScaleTo(slices.Clone(r), by, r)) }

// Sandwich is Root's.
func (r Diagonal) Sandwich(scale float64, h blas64.General) blas64.General {
	product := matrix.New(len(r), len(r))
	for j := range h.Rows {
		blas.AxpyMul(scale*r[j], r, matrix.Row(h, j), matrix.Row(product, j))
	}
	return product
}

// Metric measures how much coefficients change the linear predictor: a change δ costs δᵀHδ.
type Metric interface {
	// Times returns H·x, and Block H's rows and columns for some features.
	Times(x []float64) []float64
	Block(Features) blas64.General

	// Rows returns the number of rows from which H comes.
	Rows() float64
}
