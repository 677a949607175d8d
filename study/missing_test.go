package study

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/glm"
)

func fileOf(t *testing.T, content string) File {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return File(path)
}

// formsOf returns a table with the columns y, a and b in each format that can hold text, by name.
func formsOf(t *testing.T, cells [][3]string) map[string]Input {
	t.Helper()
	type row struct {
		Y string `parquet:"y"`
		A string `parquet:"a"`
		B string `parquet:"b"`
	}
	var records []row
	text, book := "y,a,b\n", excelize.NewFile()
	table := Table{Columns: []Column{{Name: "y"}, {Name: "a"}, {Name: "b"}}}
	require.NoError(t, book.SetSheetRow("Sheet1", "A1", &[]string{"y", "a", "b"}))
	for i, r := range cells {
		text, records = text+strings.Join(r[:], ",")+"\n", append(records, row{r[0], r[1], r[2]})
		for j, cell := range r {
			table.Columns[j].Text = append(table.Columns[j].Text, cell)
			at, _ := excelize.CoordinatesToCellName(j+1, i+2)
			require.NoError(t, book.SetCellStr("Sheet1", at, cell))
		}
	}
	var columnar bytes.Buffer
	require.NoError(t, parquet.Write(&columnar, records))
	sheet, err := book.WriteToBuffer()
	require.NoError(t, err)
	return map[string]Input{"csv": fileOf(t, text), "xlsx": fileOf(t, sheet.String()), "parquet": fileOf(t, columnar.String()), "table": table}
}

func TestSpellingsOfMissingInEveryFormat(t *testing.T) {
	cells := [][3]string{
		{"1", "2", "u"}, {"n.d.", "3", "u"}, {"2", "N.D.", "v"}, {"3", "-999.0", "v"}, {"-999", "1", "u"}, {"4", "5", "v"}, {"5", "1", "n.d."},
		{"6", "[Not Available]", "u"}, {"7", "'--", "v"}, {"8", "1", "[Discrepancy]"}, {"9", "not reported", "u"}, {"10", "7", "not reported"},
	}
	for name, input := range formsOf(t, cells) {
		spec := Spec{Categorical: []string{"b"}, Reading: Reading{Missing: "drop"}}
		_, err := Read(t.Context(), spec, input)
		require.ErrorContains(t, err, "is not a number; if it means a missing value, name it with NA", name)

		spec.NA = "-999, n.d."
		data, err := Read(t.Context(), spec, input)
		require.NoError(t, err, name)
		target, _ := data.Datasets()
		assert.Equal(t, []float64{1, 4, 10}, target.Y, name)
		assert.Equal(t, []float64{2, 5, 7}, mat.Col(nil, 0, target.X), name)
	}
}

func TestSpellingsOfMissingInATransposedFileAndItsSamples(t *testing.T) {
	samples := fileOf(t, "id,y\ns1,1\ns2,ND\ns3,3\ns4,4\ns5,5\n")
	reading := Reading{Missing: "drop", NA: "ND,-9", Transpose: true, Samples: string(samples), DuplicateFeatures: "mean"}
	data, err := Read(t.Context(), Spec{Reading: reading}, fileOf(t, "gene,s1,s2,s3,s4,s5\na,1,2,ND,4,5\nb,1,1,1,-9,2\nb,3,3,3,3,4\n"))
	require.NoError(t, err)
	target, _ := data.Datasets()
	assert.Equal(t, []float64{1, 5}, target.Y)
	assert.Equal(t, []float64{2, 3}, mat.Col(nil, 1, target.X))
}

func TestModelRepeatsCodesAndTheCallersMatrixStays(t *testing.T) {
	x, columns := draw()
	x.Set(3, 0, -99)
	before := slices.Clone(x.RawMatrix().Data)
	for _, features := range []mat.Matrix{x, compress(t, x)} {
		table := Table{X: features, Features: names, Columns: columns[:1]}
		data, err := Read(t.Context(), Spec{Reading: Reading{NA: "-99", Missing: "drop"}}, table)
		require.NoError(t, err)
		fitted, err := data.Fit(t.Context(), quick)
		require.NoError(t, err)
		saved, err := json.Marshal(fitted)
		require.NoError(t, err)
		var opened Model
		require.NoError(t, json.Unmarshal(saved, &opened))

		predicted, err := opened.Apply(t.Context(), table, Query{}, Scale{})
		require.NoError(t, err)
		assert.Equal(t, 3, slices.IndexFunc(predicted.Values, math.IsNaN))
		score, err := opened.Score(t.Context(), table, Scoring{})
		require.NoError(t, err)
		assert.Equal(t, rows-1, score.Rows)
		assert.Equal(t, before, mat.DenseCopyOf(features).RawMatrix().Data)
	}
}

func TestNAAsALabel(t *testing.T) {
	cells := slices.Repeat([][3]string{{"NA", "1", "2"}, {"EU", "2", "1"}, {"AS", "3", "5"}, {"EU", "1", "1"}}, 5)
	const advice = `"NA" in column "y" is read as missing: if it is a label, keep it with NA="not:NA"`
	for name, input := range formsOf(t, cells) {
		_, err := Read(t.Context(), Spec{Family: glm.Multinomial}, input)
		require.ErrorContains(t, err, advice, name)
		data, err := Read(t.Context(), Spec{Family: glm.Multinomial, Reading: Reading{Missing: "drop"}}, input)
		require.NoError(t, err)
		assert.Contains(t, strings.Join(data.Warnings, "\n"), advice)

		data, err = Read(t.Context(), Spec{Family: glm.Multinomial, Reading: Reading{NA: "not:NA"}}, input)
		require.NoError(t, err)
		fitted, err := data.Fit(t.Context(), quick)
		require.NoError(t, err)
		require.Len(t, fitted.Classes, 3)
		score, err := fitted.Score(t.Context(), input, Scoring{})
		require.NoError(t, err)
		assert.Equal(t, len(cells), score.Rows)
	}
}

func TestNoCheckKeepsCodesInMeans(t *testing.T) {
	source := "y,a\n1,\n1,-999\n" + strings.Repeat("1,1\n2,2\n3,3\n", 20)
	for noCheck, mean := range map[bool]float64{false: 2, true: (120.0 - 999) / 61} {
		data, err := Read(t.Context(), Spec{NoCheck: noCheck, Reading: Reading{Missing: "mean"}}, fileOf(t, "y,a\n1,1\n2,3\n"), fileOf(t, source))
		require.NoError(t, err)
		_, sources := data.Datasets()
		assert.InDelta(t, mean, sources[0].X.At(0, 0), 1e-12)
		options, err := data.Options(quick)
		require.NoError(t, err)
		assert.Equal(t, noCheck, options.NoCheck)
	}
}
