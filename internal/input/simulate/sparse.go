package simulate

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/memory"
)

// The target's coefficients are signal on the first support features, and 0 elsewhere.
const (
	support = 20
	signal  = 0.4
)

// sparseDesign is a linear model with unit noise and a sparse target.
type sparseDesign struct {
	heterogeneous bool // each dataset has its own covariance, rather than the identity
	denseContrast bool // sources differ a little on many features, rather than much on few
}

func (sparseDesign) sizes() Config {
	return Config{Features: 500, TargetRows: 250, SourceRows: 400, Useful: 5, Harmful: 5}
}

func (sparseDesign) family() glm.Family { return glm.Gaussian }

func (d sparseDesign) coefficients(rng *rand.Rand, c Config, useful []bool) [][]float64 {
	features := c.Features
	target := make([]float64, features)
	floats.AddConst(signal, target[:min(support, features)])
	coefs := [][]float64{target}
	for _, isUseful := range useful {
		coef := d.contrast(rng, features, isUseful)
		floats.Add(coef, target)
		coef[0] = -signal
		coefs = append(coefs, coef)
	}
	return coefs
}

// contrast draws θ_k − θ_0.
func (d sparseDesign) contrast(rng *rand.Rand, features int, useful bool) []float64 {
	count, shift, scale := 2*support, 0.6, 0.2
	if useful {
		count, shift, scale = 3, 0.4, 0.04
	}
	if d.denseContrast {
		count = features / 2
	}
	delta := make([]float64, features)
	for _, j := range rng.Perm(features)[:min(count, features)] {
		if d.denseContrast {
			// The difference of two exponentials is Laplace.
			delta[j] = scale * (rng.ExpFloat64() - rng.ExpFloat64())
		} else {
			delta[j] = -shift
		}
	}
	return delta
}

// classCoefficients gives feature j's coefficient to class j mod classes, and 0 to the others.
func (d sparseDesign) classCoefficients(rng *rand.Rand, c Config, useful []bool) [][]float64 {
	coefs := d.coefficients(rng, c, useful)
	for k, coef := range coefs {
		coefs[k] = make([]float64, classes*len(coef))
		for j, value := range coef {
			coefs[k][j%classes*len(coef)+j] = value
		}
	}
	return coefs
}

// covariates draws rows from N(0, I), or from N(0, ΛᵀΛ/m) for a fresh standard
// normal Λ with m = 1.5p rows.
func (d sparseDesign) covariates(rng *rand.Rand, rows, features int) *mat.Dense {
	if !d.heterogeneous {
		return normal(rng, rows, features)
	}
	// Λ is drawn a band of rows at a time, because it grows as p².
	const band = 256
	factors := (3*features + 1) / 2
	x := mat.NewDense(rows, features, nil)
	for done := 0; done < factors; done += band {
		size := min(band, factors-done)
		z := normal(rng, rows, size)
		lambda := normal(rng, size, features)
		blas.Gemm(false, false, 1/math.Sqrt(float64(factors)), z.RawMatrix(), lambda.RawMatrix(), 1, x.RawMatrix())
	}
	return x
}

// normal returns a matrix of independent N(0, 1) entries.
func normal(rng *rand.Rand, rows, cols int) *mat.Dense {
	data := memory.Make[float64](rows * cols)
	for i := range data {
		data[i] = rng.NormFloat64()
	}
	return mat.NewDense(rows, cols, data)
}
