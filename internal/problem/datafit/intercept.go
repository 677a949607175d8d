package datafit

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Intercept has an entry for each of a row's predictors. Nil is zero.
type Intercept []float64

// absent is the intercept of a class that a dataset lacks, whose probability then rounds to 0.
const absent = -1000

// Lacks reports whether the intercept leaves out predictor c.
func (b Intercept) Lacks(c int) bool { return len(b) > 1 && b[c] < absent/2 }

// AddTo adds each entry to its part of eta.
func (b Intercept) AddTo(eta []float64) {
	for c, value := range b {
		floats.AddConst(value, Part(eta, c, len(b)))
	}
}

// Plus returns b + scale·other.
func (b Intercept) Plus(scale float64, other Intercept) Intercept {
	if len(b) == 0 {
		b = make(Intercept, len(other))
	}
	sum := slices.Clone(b)
	for c, value := range other {
		sum[c] += scale * value
	}
	return sum
}

// Part returns the c-th of count equal parts of x, such as one predictor's part of η.
func Part(x []float64, c, count int) []float64 {
	size := len(x) / count
	return x[c*size:][:size]
}

// Sums returns the sum of each of count equal parts of x.
func Sums(x []float64, count int) []float64 {
	sums := make([]float64, count)
	for c := range sums {
		sums[c] = floats.Sum(Part(x, c, count))
	}
	return sums
}
