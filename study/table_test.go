package study

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/nonzero"
)

const rows, width = 150, 3

var (
	names = []string{"a", "b", "c"}
	quick = core.Options{Lambda: core.Fixed(0.01), LambdaQ: core.Fixed(0.02), Tau: core.Fixed(5)}
)

// draw returns features that are half zeros, and a column for each role.
func draw() (*mat.Dense, []Column) {
	rng := rand.New(rand.NewPCG(1, 2))
	x := mat.NewDense(rows, width, nil)
	x.Apply(func(int, int, float64) float64 { return max(0, rng.NormFloat64()) }, x)
	columns := []Column{{Name: "y"}, {Name: "w"}, {Name: "site"}, {Name: "label"}}
	for i := range rows {
		y := x.At(i, 0) + rng.Float64()
		columns[0].Values, columns[1].Values = append(columns[0].Values, y), append(columns[1].Values, 1+rng.Float64())
		columns[2].Text = append(columns[2].Text, []string{"Rome", "Oslo", "Bern"}[rng.IntN(3)])
		columns[3].Text = append(columns[3].Text, map[bool]string{true: "case", false: "control"}[y+rng.NormFloat64() > 1])
	}
	return x, columns
}

// entries presents a dense matrix as a sparse one.
type entries struct{ mat.Matrix }

func (e entries) DoNonZero(visit func(i, j int, v float64)) {
	_, cols := e.Dims()
	for i := range rows {
		for j := range cols {
			if v := e.At(i, j); v != 0 {
				visit(i, j, v)
			}
		}
	}
}

func compress(t *testing.T, x mat.Matrix) *core.CSR {
	csr, err := nonzero.Compress(entries{x}, core.NewCSR)
	require.NoError(t, err)
	return csr
}

// layouts returns the same table in every way that it can be stored.
func layouts(t *testing.T, x *mat.Dense, columns []Column) map[string]Table {
	wide := mat.NewDense(rows, 2*width, nil).Slice(0, rows, 1, 1+width).(*mat.Dense)
	wide.Copy(x)
	var frame []Column
	for j, name := range names {
		frame = append(frame, Column{Name: name, Values: mat.Col(nil, j, x)})
	}
	return map[string]Table{
		"rows":    {X: x, Features: names, Columns: columns},
		"columns": {X: mat.DenseCopyOf(x.T()).T(), Features: names, Columns: columns},
		"strided": {X: wide, Features: names, Columns: columns},
		"csr":     {X: compress(t, x), Features: names, Columns: columns},
		"entries": {X: entries{x}, Features: names, Columns: columns},
		"frame":   {Columns: append(frame, columns...)},
		"mixed":   {X: mat.DenseCopyOf(x.Slice(0, rows, 0, 2)), Features: names[:2], Columns: slices.Concat(frame[2:], columns)},
	}
}

func writeCSV(t *testing.T, x *mat.Dense, columns []Column) File {
	text := strings.Join(names, ",")
	for _, column := range columns {
		text += "," + column.Name
	}
	for i := range rows {
		text += fmt.Sprintf("\n%v,%v,%v", x.At(i, 0), x.At(i, 1), x.At(i, 2))
		for _, column := range columns {
			if column.Text != nil {
				text += "," + column.Text[i]
			} else {
				text += fmt.Sprint(",", column.Values[i])
			}
		}
	}
	path := filepath.Join(t.TempDir(), "all.csv")
	require.NoError(t, os.WriteFile(path, []byte(text+"\n"), 0o600))
	return File(path)
}

func fit(t *testing.T, spec Spec, inputs ...Input) *Model {
	data, err := Read(t.Context(), spec, inputs...)
	require.NoError(t, err)
	m, err := data.Fit(t.Context(), quick)
	require.NoError(t, err)
	return m
}

func TestATableGivesTheModelOfItsFile(t *testing.T) {
	for name, spec := range map[string]Spec{
		"weights":     {Weights: "w", Ignore: []string{"label"}},
		"labels":      {Family: glm.Binomial, Response: "label", Ignore: []string{"y", "w", "b"}},
		"events":      {Family: glm.Cox, Event: "label", Positive: "case", Ignore: []string{"w"}},
		"categorical": {Categorical: []string{"label"}, Ignore: []string{"w"}},
		"mean":        {Ignore: []string{"label", "w"}, Reading: Reading{Missing: "mean"}},
		"drop":        {Ignore: []string{"label", "w"}, Reading: Reading{Missing: "drop"}},
	} {
		x, columns := draw()
		if spec.Missing != "" {
			x.Set(7, 1, math.NaN())
		}
		spec.Group, spec.Target = "site", "Oslo"
		file := writeCSV(t, x, columns)
		want := fit(t, spec, file)
		require.NotZero(t, want.Coef[0])
		predicted, err := want.Apply(t.Context(), file, Query{}, Scale{})
		require.NoError(t, err)

		for layout, table := range layouts(t, x, columns) {
			t.Run(name+" "+layout, func(t *testing.T) {
				before := fmt.Sprint(table.X, table.Columns)
				got := fit(t, spec, table)
				assert.Equal(t, want.Features, got.Features)
				assert.InDeltaSlice(t, want.Coef, got.Coef, 1e-8)
				assert.Equal(t, want.Datasets[2].Name, got.Datasets[2].Name)
				assert.JSONEq(t, string(want.Metadata["input"]), string(got.Metadata["input"]))
				again, err := want.Apply(t.Context(), table, Query{}, Scale{})
				require.NoError(t, err)
				assert.InDeltaSlice(t, predicted.Values, again.Values, 1e-12)
				assert.Equal(t, before, fmt.Sprint(table.X, table.Columns), "the caller's data have changed")
			})
		}
	}
}

func TestFeaturesAreUsedInPlace(t *testing.T) {
	x, columns := draw()
	slices.Sort(columns[2].Text)
	csr, spec := compress(t, x), Spec{Group: "site", Target: "Oslo"}
	first := slices.Index(columns[2].Text, "Oslo")

	data, err := Read(t.Context(), spec, Table{X: x, Columns: columns})
	require.NoError(t, err)
	target, _ := data.Datasets()
	assert.Same(t, &x.RawRowView(first)[0], &target.X.(*mat.Dense).RawRowView(0)[0])

	data, err = Read(t.Context(), spec, Table{X: csr, Columns: columns})
	require.NoError(t, err)
	target, _ = data.Datasets()
	_, want := csr.RawRow(first)
	_, got := target.X.(*core.CSR).RawRow(0)
	assert.Same(t, &want[:1][0], &got[:1][0])
}

func TestUnnamedFeaturesAreTheModelsOwn(t *testing.T) {
	x, columns := draw()
	m := fit(t, Spec{}, Table{X: x, Features: names, Columns: columns[:1]})
	want, err := m.Predict(x)
	require.NoError(t, err)
	got, err := m.Apply(t.Context(), Table{X: x}, Query{}, Scale{})
	require.NoError(t, err)
	assert.Equal(t, want, got.Values)

	narrow, err := core.NewCSR(1, 2, []int{0, 1}, []int32{0}, []float64{1})
	require.NoError(t, err)
	_, err = m.Apply(t.Context(), Table{X: narrow}, Query{}, Scale{})
	require.EqualError(t, err, "new rows: it has 2 features, but the model has 3")
}

func TestAScoreIsTheMeanDeviance(t *testing.T) {
	x, columns := draw()
	table := Table{X: x, Columns: columns}
	m := fit(t, Spec{}, table)
	predicted, err := m.Predict(x)
	require.NoError(t, err)
	var squares, weight float64
	for i, y := range columns[0].Values {
		w := columns[1].Values[i]
		squares, weight = squares+w*(y-predicted[i])*(y-predicted[i]), weight+w
	}
	score, err := m.Score(t.Context(), table, Scoring{Weights: "w"})
	require.NoError(t, err)
	assert.InDelta(t, squares/weight, score.Loss.Mean, 1e-12)
	require.ErrorIs(t, fit(t, Spec{}, table).WriteReport(new(strings.Builder), score), errForeignScore)
}

func TestBadTablesAreRefused(t *testing.T) {
	x, columns := draw()
	y := columns[:1]
	infinite := mat.DenseCopyOf(x)
	infinite.Set(4, 1, math.Inf(1))
	for want, inputs := range map[string][]Input{
		"an input is nil":                                        {nil},
		"target: it has no rows":                                 {Table{}},
		"it has 2 names for the 3 columns":                       {Table{X: x, Features: names[:2], Columns: y}},
		`column "y": it has 1 values for 150 rows`:               {Table{X: x, Columns: []Column{{Name: "y", Values: []float64{1}}}}},
		`2 columns are named "a"`:                                {Table{X: x, Features: []string{"a", "b", "a"}, Columns: y}},
		`target, row 5, column "x2": +Inf is not a finite`:       {Table{X: infinite, Columns: y}},
		`row 1, column "site": "` + columns[2].Text[0] + `" is `: {Table{X: x, Features: names, Columns: columns[:3]}},
		`two datasets are named "target"`:                        {Table{X: x, Columns: y}, Table{Name: "target", X: x, Columns: y}},
		"source1: it has 2 features, but target has 3":           {Table{X: compress(t, x), Columns: y}, Table{X: compress(t, x.Slice(0, rows, 0, 2)), Columns: y}},
	} {
		_, err := Read(t.Context(), Spec{}, inputs...)
		require.ErrorContains(t, err, want)
	}
	_, err := Read(t.Context(), Spec{Reading: Reading{Missing: "median"}}, Table{X: x, Columns: y})
	require.ErrorContains(t, err, `not "median"`)
	_, err = Read(t.Context(), Spec{}, (*Table)(nil))
	require.ErrorIs(t, err, errNilInput)
	_, sources := new(Data).Datasets()
	assert.Empty(t, sources)
	assert.Zero(t, new(Data).Shape())
	encoded, err := json.Marshal(Model{})
	require.NoError(t, err)
	assert.Equal(t, "null", string(encoded))
	_, err = new(Data).Fit(t.Context(), quick)
	require.Error(t, err)
	require.Error(t, new(Model).WriteSummary(new(strings.Builder)))
}

// Every setting of package prepare must be within a Go program's reach.
func TestTheSpecSetsEveryInternalField(t *testing.T) {
	spec := Spec{Family: glm.Cox, Shape: core.Shape{Rows: 1, Cols: 1}}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Spec]()) {
		switch value := reflect.ValueOf(&spec).Elem().FieldByIndex(field.Index); value.Interface().(type) {
		case string:
			value.SetString("0")
		case []string:
			value.Set(reflect.ValueOf(names))
		case map[string]float64:
			value.Set(reflect.ValueOf(map[string]float64{"a": 1}))
		case bool:
			value.SetBool(true)
		case int:
			value.SetInt(1)
		}
	}
	spec.Decimal, spec.Test, spec.Reference = "comma", Table{}, map[string]string{"a": "b"}
	internal, _ := spec.internal([]Input{Table{}}) // such settings contradict each other
	for _, field := range reflect.VisibleFields(reflect.TypeFor[prepare.Spec]()) {
		if field.IsExported() {
			assert.False(t, reflect.ValueOf(internal).FieldByIndex(field.Index).IsZero(), field.Name)
		}
	}
}
