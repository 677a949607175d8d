package audit_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/kindred/kindred/internal/prepare/audit"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/parallel"
)

func draw(rows, cols int, value func() float64) *mat.Dense {
	x := mat.NewDense(rows, cols, nil)
	x.Apply(func(int, int, float64) float64 { return value() }, x)
	return x
}

// check audits tables whose last column is the response, the target first, and returns all findings.
func check(t *testing.T, tables ...*mat.Dense) (findings []string) {
	var all []*audit.Dataset
	var spreads []audit.Spread
	for k, table := range tables {
		rows, cols := table.Dims()
		x, err := matrix.Wrap(table.Slice(0, rows, 0, cols-1), parallel.NewPool(1))
		require.NoError(t, err)
		d := &audit.Dataset{X: x, Y: mat.Col(nil, cols-1, table), Offset: make([]float64, rows), Weight: slices.Repeat([]float64{1}, rows)}
		for j := range cols - 1 {
			d.Features = append(d.Features, "x"+strconv.Itoa(j+1))
		}
		d.Summary = x.Summarize(d.Weight)
		d.CheckCodes(k > 0)
		all, spreads = append(all, d), append(spreads, audit.Spread{Rows: d.Rows(), Features: d.Summary.Variance, Response: stat.Variance(d.Y, d.Weight)})
	}
	suspects := all[0].Suspects(spreads)
	for k, d := range all {
		if k > 0 {
			if _, unusable := d.CheckUnits(suspects[k]); unusable != "" {
				findings = append(findings, unusable)
			}
			d.CheckCopies(all[0].Fingerprints(nil))
		}
		for _, f := range d.Findings {
			findings = append(findings, f.Error())
		}
	}
	return findings
}

func TestOrdinaryDataHasNoFindings(t *testing.T) {
	source := rand.NewPCG(1, 2)
	rng := rand.New(source)
	seldom := func(share float64, value func() float64) func() float64 {
		return func() float64 { return value() * distuv.Bernoulli{P: share, Src: rng}.Rand() }
	}
	lognormal := distuv.LogNormal{Sigma: 2, Src: rng}.Rand
	for name, value := range map[string]func() float64{
		"normal": rng.NormFloat64, "t with 2 degrees": distuv.StudentsT{Sigma: 1, Nu: 2, Src: rng}.Rand, "lognormal": lognormal,
		"coins":         seldom(0.5, func() float64 { return 1 }),
		"rare words":    seldom(0.02, func() float64 { return math.Ceil(rng.ExpFloat64()) }),
		"rare normal":   seldom(0.02, rng.NormFloat64),
		"skewed counts": seldom(0.3, func() float64 { return math.Floor(5 * lognormal()) }),
	} {
		source.Seed(1, 2) // whatever the map's order
		alarms := 0
		for _, cols := range []int{2, 4, 9, 14, 20, 50, 300} {
			for range 3 {
				findings := check(t, draw(60, cols, value), draw(200, cols, value), draw(40, cols, value), draw(1000, cols, value))
				if alarms += min(len(findings), 1); findings != nil {
					t.Log(name, cols, findings)
				}
			}
		}
		assert.LessOrEqual(t, alarms, 1, "%s: studies with a finding, of 21", name)
	}
}

func TestSharedDesignIsNoCopy(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	target := draw(80, 10, rng.NormFloat64)
	source := mat.DenseCopyOf(target)
	for _, table := range []*mat.Dense{target, source} {
		for i := range 80 {
			table.Set(i, 9, float64(rng.IntN(2)))
		}
	}
	assert.Empty(t, check(t, target, source))
}

func TestCopiesAmongBinaryRows(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	coin := func() float64 { return float64(rng.IntN(2)) }
	target, source := draw(60, 14, coin), new(mat.Dense)
	source.Stack(draw(200, 14, coin), target)
	assert.Regexp(t, "the first of 60 copies", check(t, target, source))
}

func TestCodes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	age := func() float64 { return float64(20 + rng.IntN(70)) }
	for _, c := range []struct {
		value func() float64
		codes []float64
	}{
		{rng.NormFloat64, []float64{-99}}, {rng.NormFloat64, []float64{999.9}}, {rng.NormFloat64, []float64{-999, 9999, 9998}},
		{rng.NormFloat64, []float64{1e30}}, {rng.NormFloat64, []float64{123456}}, {rng.NormFloat64, slices.Repeat([]float64{-9999}, 60)},
		{age, []float64{999}}, {age, []float64{32767}}, {age, []float64{-99}},
		{func() float64 { return float64(rng.IntN(2)) }, []float64{-9}},
	} {
		table := draw(200, 30, c.value)
		for i, code := range c.codes {
			table.Set(10+i, 2, code)
		}
		findings := check(t, table)
		require.Len(t, findings, 1, c.codes)
		assert.Regexp(t, `row 11, column "x3": .* `+strconv.Itoa(len(c.codes))+" rows? kept", findings[0])
	}
}

func TestAPercentageNearItsCeilingIsNoCode(t *testing.T) {
	table := draw(200, 5, rand.New(rand.NewPCG(1, 2)).NormFloat64)
	table.SetCol(2, append(slices.Repeat([]float64{100}, 196), 99.98, 99.84, 97.3, 61))
	assert.Empty(t, check(t, table))
}

func TestFilledCellsAreNoOtherUnit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	fill := func(table *mat.Dense, measured int) *mat.Dense {
		for j := range 20 {
			column := mat.Col(nil, j, table)[:measured]
			table.SetCol(j, append(column, slices.Repeat([]float64{stat.Mean(column, nil)}, 400-measured)...))
		}
		return table
	}
	for _, value := range []func() float64{rng.NormFloat64, distuv.LogNormal{Sigma: 1, Src: rng}.Rand} {
		for _, measured := range []int{1, 2, 4, 8, 12} {
			assert.Empty(t, check(t, fill(draw(400, 21, value), measured), draw(400, 21, value)), measured)
			assert.Empty(t, check(t, draw(400, 21, value), fill(draw(400, 21, value), measured)), measured)
		}
	}
	source := fill(draw(400, 21, rng.NormFloat64), 100)
	for i := range 400 {
		source.Set(i, 2, 1000*source.At(i, 2))
	}
	assert.Regexp(t, `"x3": its values are about 1000 times`, check(t, draw(400, 21, rng.NormFloat64), source))
}
