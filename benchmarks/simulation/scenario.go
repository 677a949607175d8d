package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/input/simulate"
)

const (
	features = 200
	support  = 10
	sources  = 6
	testRows = 2000
)

// strength is the size of a coefficient that gives each family a moderate signal.
var strength = map[glm.Family]float64{glm.Gaussian: 0.5, glm.Binomial: 0.7, glm.Poisson: 0.25}

// scenario is a study beyond the paper's designs. By default the target has 100 rows and ten
// coefficients of random sign and place. Each source has 200 rows; the first three differ from
// the target in three coefficients, and the others are unrelated, opposite, and far off.
type scenario struct {
	family      glm.Family
	targetRows  int
	sizes       []int    // of the sources, in turn
	intercepts  float64  // their standard deviation
	correlation float64  // of neighbouring features, as in an AR(1) series
	dense       bool     // every coefficient is non-zero, and together they explain a third of the variance
	others      relation // if not nil, of every source
}

// relation draws a source's coefficients, given the target's.
type relation func(rng *rand.Rand, target []float64) []float64

func same(_ *rand.Rand, target []float64) []float64      { return slices.Clone(target) }
func pureNoise(_ *rand.Rand, target []float64) []float64 { return make([]float64, len(target)) }

func opposite(_ *rand.Rand, target []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(target)), -1, target)
}

func unrelated(rng *rand.Rand, target []float64) []float64 {
	coef := slices.Clone(target)
	rng.Shuffle(len(coef), func(a, b int) { coef[a], coef[b] = coef[b], coef[a] })
	return coef
}

// shifted changes count coefficients, by a contrast of the given length relative to the target's.
func shifted(count int, length float64) relation {
	return func(rng *rand.Rand, target []float64) []float64 {
		coef := slices.Clone(target)
		for _, j := range rng.Perm(len(coef))[:count] {
			coef[j] += math.Copysign(length*floats.Norm(target, 2)/math.Sqrt(float64(count)), rng.NormFloat64())
		}
		return coef
	}
}

func (c scenario) named(name string) testCase { return testCase{name, c.draw} }

func (c scenario) draw(seed uint64) (*sample, error) {
	rng := testkit.Rand(seed)
	coef := make([]float64, features)
	for at, j := range rng.Perm(features) {
		if c.dense {
			coef[j] = rng.NormFloat64() * math.Sqrt(0.5/features)
		} else if at < support {
			coef[j] = math.Copysign(strength[c.family], rng.NormFloat64())
		}
	}
	intercept := c.intercepts * rng.NormFloat64()
	s := &sample{Replicate: &simulate.Replicate{Family: c.family, Coef: coef}, test: c.dataset(rng, testRows, coef, intercept)}
	s.Target = c.dataset(rng, cmp.Or(c.targetRows, 100), coef, intercept)
	near := shifted(3, 0.3)
	for k, relate := range [sources]relation{near, near, near, unrelated, opposite, shifted(30, 1.5)} {
		rows := 200
		if c.sizes != nil {
			rows = c.sizes[k%len(c.sizes)]
		}
		if c.others != nil {
			relate = c.others
		}
		d := c.dataset(rng, rows, relate(rng, coef), c.intercepts*rng.NormFloat64())
		d.Name = fmt.Sprint("source", k+1)
		s.Sources, s.Useful = append(s.Sources, d), append(s.Useful, k < sources/2)
	}
	return s, nil
}

func (c scenario) dataset(rng *rand.Rand, rows int, coef []float64, intercept float64) core.Dataset {
	x, y := mat.NewDense(rows, features, nil), make([]float64, rows)
	for i := range y {
		row, last := x.RawRowView(i), rng.NormFloat64()
		for j := range row {
			last = c.correlation*last + math.Sqrt(1-c.correlation*c.correlation)*rng.NormFloat64()
			row[j] = last
		}
		y[i] = testkit.Respond(rng, c.family, intercept+floats.Dot(row, coef))
	}
	return core.Dataset{X: x, Y: y}
}
