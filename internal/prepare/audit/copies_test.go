package audit_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/mat"
)

// designs draw the features of a row, as many functions of a few variables.
var designs = map[string]func(rng *rand.Rand) []float64{
	"a spline of age in days": func(rng *rand.Rand) []float64 {
		return append(spline(math.Round(4000*rng.NormFloat64())/4000), levels(rng, 4)...)
	},
	"a spline and indicators": func(rng *rand.Rand) []float64 {
		row := spline(math.Round(300*rng.NormFloat64()) / 300)
		for range 8 {
			row = append(row, levels(rng, 2)...)
		}
		return row
	},
	"powers of one variable": func(rng *rand.Rand) []float64 {
		x := float64(rng.IntN(3000))/1500 - 1
		return []float64{x * x, math.Cos(4 * math.Acos(x)), x, x * x * x, math.Cos(5 * math.Acos(x))}
	},
	"two splines": func(rng *rand.Rand) []float64 {
		return append(spline(math.Round(12*rng.NormFloat64())/12), spline(math.Round(25*rng.NormFloat64())/25)...)
	},
	"a spline for each level": func(rng *rand.Rand) []float64 {
		return products(append(spline(math.Round(500*rng.NormFloat64())/500), levels(rng, 3)...))
	},
	"products of three scores": func(rng *rand.Rand) []float64 { return products(scores(rng, 3, 25)) },
	"products of six scores":   func(rng *rand.Rand) []float64 { return products(scores(rng, 6, 5)) },
}

func spline(x float64) (basis []float64) {
	for _, knot := range []float64{-1.5, -0.5, 0.5, 1.5} {
		basis = append(basis, math.Exp(-(x-knot)*(x-knot)))
	}
	return basis
}

func levels(rng *rand.Rand, count int) []float64 {
	indicators := make([]float64, count)
	indicators[min(rng.IntN(count), rng.IntN(count))] = 1
	return indicators[1:]
}

func scores(rng *rand.Rand, count, values int) (row []float64) {
	for range count {
		row = append(row, float64(1+rng.IntN(values)))
	}
	return row
}

func products(row []float64) []float64 {
	for a, n := 0, len(row); a < n; a++ {
		for b := range a + 1 {
			row = append(row, row[a]*row[b])
		}
	}
	return row
}

// patients draws rows of a design, with a rare outcome.
func patients(rng *rand.Rand, design func(*rand.Rand) []float64, rows int) *mat.Dense {
	var values []float64
	for range rows {
		values = append(append(values, design(rng)...), float64(rng.IntN(15)/14))
	}
	return mat.NewDense(rows, len(values)/rows, values)
}

func TestFunctionsOfFewVariablesMakeNoCopies(t *testing.T) {
	for name, design := range designs {
		rng := rand.New(rand.NewPCG(1, 2))
		for _, rows := range []int{30, 100, 400} {
			tables := []*mat.Dense{patients(rng, design, rows)}
			for k := range 90 {
				tables = append(tables, patients(rng, design, []int{40, 120, 400}[k%3]))
			}
			assert.NotRegexp(t, "copies", check(t, tables...), "%s, %d rows", name, rows)
		}
	}
}

func TestCopiesAmongFunctionsOfFewVariables(t *testing.T) {
	for name, design := range designs {
		rng := rand.New(rand.NewPCG(1, 2))
		target, source := patients(rng, design, 60), new(mat.Dense)
		source.Stack(patients(rng, design, 200), target)
		assert.Regexp(t, `the first of 6\d copies`, check(t, target, source), name)
	}
}

func TestAFewCopiesOfDetailedRows(t *testing.T) {
	for name, design := range map[string]func(*rand.Rand) []float64{
		"six measurements": func(rng *rand.Rand) []float64 { return draw(1, 6, rng.NormFloat64).RawRowView(0) },
		"a case report": func(rng *rand.Rand) []float64 {
			return append(append(designs["a spline and indicators"](rng), scores(rng, 4, 60)...), scores(rng, 3, 4)...)
		},
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		for range 10 {
			target, source := patients(rng, design, 80), new(mat.Dense)
			_, cols := target.Dims()
			source.Stack(patients(rng, design, 300), target.Slice(0, 3, 0, cols))
			assert.Regexp(t, `row 301: the first of 3 copies`, check(t, target, source), name)
		}
	}
}
