package testkit

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// Design describes a random study. Its zero value is a small gaussian one.
type Design struct {
	Family glm.Family
	Seed   uint64

	// Features defaults to 12.
	Features int

	// Rows has an entry for each dataset, and defaults to a target and three sources.
	// Every third source is harmful: its coefficients have the opposite sign.
	Rows []int

	// Density is the share of the entries that are not zero, 0.7 by default.
	Density float64

	// Coef replaces the target's coefficients, and sets the number of features.
	Coef []float64
}

// Truth returns the target's coefficients, of which the first four are not zero.
func (d Design) Truth() []float64 {
	if d.Coef != nil {
		return slices.Clone(d.Coef)
	}
	coef := make([]float64, cmp.Or(d.Features, 12))
	copy(coef, []float64{1, -0.8, 0.6, -0.5})
	floats.Scale(map[glm.Family]float64{glm.Gaussian: 1, glm.Binomial: 1.5, glm.Poisson: 0.5}[d.Family], coef)
	return coef
}

// Draw returns the study, with dense matrices and no option set but the family.
func (d Design) Draw() Case {
	rng := Rand(d.Seed)
	if d.Rows == nil {
		d.Rows = []int{60, 90, 80, 70}
	}
	s := Case{Options: core.Options{Family: d.Family}}
	for k, rows := range d.Rows {
		coef := d.Truth()
		if k > 0 {
			coef[rng.IntN(len(coef))] += 0.2
			if k%3 == 0 {
				floats.Scale(-1, coef)
			}
		}
		x, y := Matrix(rng, rows, len(coef), cmp.Or(d.Density, 0.7)), make([]float64, rows)
		for i := range y {
			y[i] = respond(rng, d.Family, 0.3+floats.Dot(x.RawRowView(i), coef))
		}
		s.Data = append(s.Data, core.Dataset{X: x, Y: y})
	}
	return s
}

func respond(rng *rand.Rand, family glm.Family, eta float64) float64 {
	switch family {
	case glm.Binomial:
		return distuv.Bernoulli{P: 1 / (1 + math.Exp(-eta)), Src: rng}.Rand()
	case glm.Poisson:
		return distuv.Poisson{Lambda: math.Exp(eta), Src: rng}.Rand()
	}
	return eta + rng.NormFloat64()
}

// Rand returns a seeded generator.
func Rand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

// Matrix returns a matrix in which the given share of the entries is N(0.2, 1), and the rest zero.
func Matrix(rng *rand.Rand, rows, cols int, density float64) *mat.Dense {
	data := make([]float64, rows*cols)
	for i := range data {
		if rng.Float64() < density {
			data[i] = 0.2 + rng.NormFloat64()
		}
	}
	return mat.NewDense(rows, cols, data)
}

// Uniform returns n numbers from [low, high).
func Uniform(rng *rand.Rand, n int, low, high float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = low + (high-low)*rng.Float64()
	}
	return v
}
