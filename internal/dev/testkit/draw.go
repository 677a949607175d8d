package testkit

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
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

	// Classes is for multinomial, and defaults to 3. Class c has the coefficients moved on by c places.
	Classes int
}

// Quick returns the design with 6 features unless it has Coef, and two small sources, if its
// family is one of Coupled. Their fits take longer.
func (d Design) Quick() Design {
	if slices.Contains(Coupled, d.Family) {
		d.Features, d.Rows = 6, []int{50, 50, 50}
	}
	return d
}

// Truth returns the target's coefficients, of which the first four are not zero.
func (d Design) Truth() []float64 {
	if d.Coef != nil {
		return slices.Clone(d.Coef)
	}
	coef := make([]float64, cmp.Or(d.Features, 12))
	copy(coef, []float64{1, -0.8, 0.6, -0.5})
	floats.Scale(cmp.Or(map[glm.Family]float64{glm.Binomial: 1.5, glm.Poisson: 0.5}[d.Family], 1), coef)
	return coef
}

// Error returns the Euclidean distance of m's final estimate from the truth. Only differences between
// classes are defined, so for them it leaves out what all have in common.
func (d Design) Error(m *core.Model) float64 {
	truth := d.Truth()
	if m.Classes == nil {
		return floats.Distance(m.Coef, truth, 2)
	}
	var squares float64
	for j := range truth {
		var apart []float64
		for c, class := range m.Classes {
			apart = append(apart, class.Coef[j]-truth[(j+c*(len(truth)-1))%len(truth)])
		}
		squares += float64(len(apart)) * stat.PopVariance(apart, nil)
	}
	return math.Sqrt(squares)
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
		x := Matrix(rng, rows, len(coef), cmp.Or(d.Density, 0.7))
		data := core.Dataset{X: x, Y: make([]float64, rows)}
		for i := range rows {
			switch eta := 0.3 + floats.Dot(x.RawRowView(i), coef); d.Family {
			case glm.Cox:
				time, event := survive(rng, eta, float64(k+1))
				data.Y[i], data.Events = time, append(data.Events, event)
			case glm.Multinomial:
				data.Y[i] = classify(rng, x.RawRowView(i), coef, cmp.Or(d.Classes, 3))
			default:
				data.Y[i] = Respond(rng, d.Family, eta)
			}
		}
		s.Data = append(s.Data, data)
	}
	return s
}

// survive draws a time on the given scale. About a quarter are censored, and rounding ties many.
func survive(rng *rand.Rand, eta, scale float64) (time, event float64) {
	time, censoring := rng.ExpFloat64()/math.Exp(eta), 3*rng.ExpFloat64()
	if time <= censoring {
		event = 1
	}
	return scale * math.Ceil(20*min(time, censoring)), event
}

func classify(rng *rand.Rand, x, coef []float64, classes int) float64 {
	odds := make([]float64, classes)
	for c := range odds {
		eta := 0.2 * float64(c%3)
		for j, value := range coef {
			eta += value * x[(j+c)%len(x)]
		}
		odds[c] = math.Exp(eta)
	}
	return distuv.NewCategorical(odds, rng).Rand()
}

// Respond draws a response of one of Families.
func Respond(rng *rand.Rand, family glm.Family, eta float64) float64 {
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
