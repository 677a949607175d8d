package matrixmarket_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/tabular"
)

const marketBanner = "%%MatrixMarket matrix coordinate real general\n"

func TestBadMatricesAreRefused(t *testing.T) {
	for content, want := range map[string]string{
		marketBanner:                           "lacks the line with the matrix's size",
		marketBanner + "2 2\n":                 `line 2: "2 2" is not the numbers of rows, columns and entries`,
		marketBanner + "2 2 2\n1 1 1\n":        "it has 1 entries, but its header says 2",
		marketBanner + "2 2 1\n1 1 1\n2 2 1\n": "line 4: more entries than the 1",
		marketBanner + "2 2 1\n0 1 1\n":        "line 3: row 0, column 1 is outside the matrix",
		marketBanner + "2 2 1\n1 3 1\n":        "line 3: row 1, column 3 is outside the matrix",
		marketBanner + "2 2 1\n1 1\n":          `not of the form "row column value"`,
		marketBanner + "2 2 1\n1 1 1 1\n":      `not of the form "row column value"`,
		marketBanner + "2 2 99999999999999\n":  "the limit here is",
		marketBanner + "2000000000 2 0\n":      "the limit here is",
		marketBanner + "2 20000001 0\n":        "more columns than the limit",
		marketBanner + "0 2 0\n":               "the matrix is empty",

		"%%MatrixMarket matrix array real general\n9999 9999\n":                 "the limit here is",
		"%%MatrixMarket matrix coordinate complex general\n":                    "is not a MatrixMarket matrix of real numbers",
		"%%MatrixMarket matrix coordinate real symmetric\n2 3 0\n":              "cannot be symmetric",
		"%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 2\n2 1\n": "entries on both sides of its diagonal",
	} {
		_, err := filetest.ReadFeatures(t, filetest.FileOf(t, "data", content), datafile.Options{}, tabular.NewBudget(1<<20, 1))
		require.ErrorContains(t, err, want, "%.80q", content)
	}
}

// FuzzMatrixMarket checks that the transpose is read as that, and that what was read can be written and read again.
func FuzzMatrixMarket(f *testing.F) {
	for name := range strings.FieldsSeq("sparse.mtx dense.mtx pattern.mtx skew-dense.mtx symmetric-sparse.mtx") {
		f.Add(strings.TrimPrefix(filetest.Written(f, name), "%%MatrixMarket "))
	}
	file := filetest.NewScratch(f, "data.mtx")
	f.Fuzz(func(t *testing.T, content string) {
		table, err := file.Read(t, "%%MatrixMarket "+content, len(content))
		if err != nil || table.Rows()*table.Width > 1<<12 {
			return
		}
		turned, err := filetest.ReadFeatures(t, string(file), datafile.Options{Options: tabular.Options{Transpose: true}}, tabular.NewBudget(0, 1))
		require.NoError(t, err)
		want := filetest.Bits(filetest.DenseOf(t, table).RawMatrix().Data...)
		require.Equal(t, want, filetest.Bits(mat.DenseCopyOf(filetest.DenseOf(t, turned).T()).RawMatrix().Data...))

		text := fmt.Sprintln(marketBanner, table.Rows(), table.Width, table.Stored())
		for i := range table.Rows() {
			for at, value := range table.Row(i).Values {
				text += fmt.Sprintln(i+1, table.Row(i).Feature(at)+1, value)
			}
		}
		again, err := file.Read(t, text, len(text))
		require.NoError(t, err)
		require.Equal(t, filetest.Bits(table.Values...), filetest.Bits(again.Values...))
	})
}
