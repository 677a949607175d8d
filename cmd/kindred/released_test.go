package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
)

// The files in testdata/v1 were saved by the first release, and every later one must open them whole.
// Never write them again. The predictions were worked out from the files, apart from kindred.
func TestVersion1FilesOpenWhole(t *testing.T) {
	dir, err := filepath.Abs("testdata/v1")
	require.NoError(t, err)
	for _, c := range []struct {
		kind, rows string
		want       []float64
	}{
		// Intervals, some without bounds; weights, a categorical column, and means to fill gaps with.
		{"gaussian", "gaps.csv", []float64{0.501194383394, 0.529476179612, -1.70767900633, 1.23653121972}},
		// Classes that are words.
		{"binomial", "rows.csv", []float64{0.707294136891, 0.753821475235, 0.0358198023898, 0.897955024478}},
		// An offset, fixed parameters, and a source that was left out.
		{"poisson", "rows.csv", []float64{1.61886975354, 1.7429860869, 0.589655120534, 2.13972256589}},
		{"matrix", "rows.csv", []float64{0.669649828706, 0.418237835519, -2.24524657653, 1.43787392764}},
		// A matrix of rank 0.
		{"zero", "rows.csv", []float64{-0.161666666667, -0.161666666667, -0.161666666667, -0.161666666667}},
		// A rival, with infinite parameters.
		{"pooled", "rows.csv", []float64{0.338122089171, 0.208570999186, -1.82858437647, 0.890053402488}},
		// Coefficients as index and value.
		{"wide", "wide.svm", []float64{-0.450756456585, 2.17018423311, 1.175595564}},
	} {
		t.Run(c.kind, func(t *testing.T) {
			openWhole(t, dir, c.kind+".json", c.rows)
			assert.InDeltaSlice(t, c.want, predictions(t, "model.json "+c.rows), 1e-10)
			assert.Contains(t, succeed(t, "coef model.json").stdout, "(intercept)")
		})
	}
}

// The files in testdata/v2 are the first of format 2, and are kept in the same way.
func TestVersion2FilesOpenWhole(t *testing.T) {
	dir, err := filepath.Abs("testdata/v2")
	require.NoError(t, err)
	for _, c := range []struct {
		kind, flags string
		want        []float64 // the last column
	}{
		// An offset, intervals, events that are words, and held-out risk groups.
		{"cox", "", []float64{0.145909043323, 0.635243978812, 0.236441378013}},
		{"cox", "--times 10", []float64{0.954837430166, 0.817746724013, 0.927846708061}},
		// Breslow's ties, and fixed parameters.
		{"cox_matrix", "", []float64{0.217908114013, 0.344317798164, 0.414230040249}},
		{"cox_matrix", "--times 10", []float64{0.929253300772, 0.89052996502, 0.869810989438}},
		// A source that lacks a class, and a confusion matrix.
		{"multinomial", "", []float64{0.240522832399, 0.136273257387, 0.221480185139}},
		// Factors for each class.
		{"multinomial_matrix", "", []float64{0.516348296257, 0.284778636798, 0.477357894795}},
	} {
		t.Run(c.kind+c.flags, func(t *testing.T) {
			openWhole(t, dir, c.kind+".json", "rows.csv")
			var last []string
			for _, row := range cells(t, "predict model.json rows.csv "+c.flags)[1:] {
				last = append(last, row[len(row)-1])
			}
			assert.InDeltaSlice(t, c.want, numbersOf(t, last), 1e-10)
			assert.Contains(t, succeed(t, "coef model.json").stdout, "dose,")
		})
	}
}

// Each folder in testdata/releases has a model of each kind that a release saved, with some rows and what it predicted for them.
func TestReleasedModelsOpenWholeAndPredictAlike(t *testing.T) {
	models, err := filepath.Glob("testdata/releases/*/*.json")
	require.NoError(t, err)
	require.NotEmpty(t, models)
	for _, path := range models {
		t.Run(path, func(t *testing.T) {
			dir, err := filepath.Abs(filepath.Dir(path))
			require.NoError(t, err)
			kind := strings.TrimSuffix(filepath.Base(path), ".json")
			want, err := csv.NewReader(strings.NewReader(released(t, filepath.Join(dir, kind+".predicted")))).ReadAll()
			require.NoError(t, err)
			rows, flags := rowsFor(kind)
			openWhole(t, dir, kind+".json", rows)
			got := cells(t, "predict model.json "+rows+flags)
			require.Len(t, got, len(want))
			for i := range want {
				for j, cell := range want[i] {
					if number, err := strconv.ParseFloat(cell, 64); err == nil {
						assert.InDelta(t, number, numbersOf(t, got[i][j:j+1])[0], 1e-12)
					} else {
						assert.Equal(t, cell, got[i][j])
					}
				}
			}
		})
	}
}

// rowsFor returns the file of rows for one of surveyedFits, and the flags with which to predict them.
func rowsFor(kind string) (file, flags string) {
	switch kind {
	case "codes", "matched", "shared":
		return "ours.csv", ""
	case "transposed":
		return "genes.csv", " --transpose"
	case "cox", "cox_matrix":
		return "table.csv", " --times 1.5"
	}
	return "table.csv", ""
}

// recordModels copies the survey's models to a new folder, with a few rows and the released command's predictions.
func recordModels(t *testing.T, dir string, command func(line string) string) {
	require.NoError(t, os.Mkdir(dir, 0o777))
	for _, fit := range surveyedFits {
		if fit.kind == "arrays" || fit.kind == "wide" { // which are large, and have no more than those in testdata/v1
			continue
		}
		rows, flags := rowsFor(fit.kind)
		lines := slices.Collect(strings.Lines(released(t, rows)))
		write(t, filepath.Join(dir, rows), strings.Join(lines[:4], ""))
		write(t, filepath.Join(dir, fit.kind+".json"), released(t, fit.kind+".json"))
		write(t, filepath.Join(dir, fit.kind+".predicted"), command("predict "+fit.kind+".json "+filepath.Join(dir, rows)+flags))
	}
}

// openWhole checks that a model is saved again as it was, and has a report. It moves to a folder that has it as model.json, and the rows.
func openWhole(t *testing.T, dir, modelFile, rowsFile string) {
	t.Helper()
	saved, rows := released(t, filepath.Join(dir, modelFile)), released(t, filepath.Join(dir, rowsFile))
	var model core.Model
	require.NoError(t, json.Unmarshal([]byte(saved), &model))
	again, err := json.Marshal(model)
	require.NoError(t, err)
	assert.JSONEq(t, saved, string(again))

	t.Chdir(t.TempDir())
	write(t, "model.json", saved)
	write(t, rowsFile, rows)
	succeed(t, "report model.json -o report.html")
}

// released returns a file as it was saved. The wide model's megabyte of feature names is kept as a range.
func released(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	names := make([]string, 100_001)
	for j := range names {
		names[j] = fmt.Sprintf(`"x%d"`, j+1)
	}
	return strings.Replace(string(text), `"x1...x100001"`, strings.Join(names, ","), 1)
}
