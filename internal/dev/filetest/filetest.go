// Package filetest has what the tests of the formats share: files to read, and the checks that hold for any table.
package filetest

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	_ "embed" // for the files of other writers
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime/metrics"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/tabular"
)

// ReadAll reads the first column as text, and the others as features.
func ReadAll(ctx context.Context, t *testing.T, content string, budget *tabular.Budget) (*tabular.Table, error) {
	t.Helper()
	return ReadPath(ctx, FileOf(t, "data", content), budget)
}

// ReadPath is ReadAll for a file that is there.
func ReadPath(ctx context.Context, path string, budget *tabular.Budget) (*tabular.Table, error) {
	file, err := datafile.Open(ctx, path, datafile.Options{Options: tabular.Options{Expect: "y"}}, budget)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var selection tabular.Selection
	if len(file.Columns) > 0 {
		selection.Side = []tabular.Side{{Text: true}}
	}
	for column := 1; column < len(file.Columns); column++ {
		selection.Features = append(selection.Features, column)
	}
	return file.Read(ctx, selection)
}

// Gzipped compresses text.
func Gzipped(t testing.TB, text string) string {
	t.Helper()
	var data bytes.Buffer
	w := gzip.NewWriter(&data)
	_, err := w.Write([]byte(text))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return data.String()
}

// Scratch is the path of a file that a fuzz target writes each input to.
type Scratch string

// NewScratch returns a path with that name.
func NewScratch(t testing.TB, name string) Scratch { return Scratch(filepath.Join(t.TempDir(), name)) }

func allocated() int {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return int(sample[0].Value.Uint64())
}

// Read is ReadAll under a small budget, with the checks that hold for any content: the
// memory is in proportion to size, an error names the file, and a table is consistent.
func (s Scratch) Read(t *testing.T, content string, size int) (*tabular.Table, error) {
	t.Helper()
	const budget, fixedCost, costPerByte = 4 << 20, 128 << 20, 4 << 10
	require.NoError(t, os.WriteFile(string(s), []byte(content), 0o600))
	before := allocated()
	table, err := ReadPath(t.Context(), string(s), tabular.NewBudget(budget, 1))
	require.Less(t, allocated()-before, fixedCost+costPerByte*size, "bytes allocated")
	if err != nil {
		require.ErrorContains(t, err, string(s))
		return nil, err
	}
	RequireConsistent(t, table)
	return table, nil
}

// RequireConsistent checks that the parts of a table agree.
func RequireConsistent(t *testing.T, table *tabular.Table) {
	t.Helper()
	require.Positive(t, table.Rows())
	stored, line := 0, int32(0)
	for i, place := range table.Places {
		if int(place.Row) != i+1 || place.Line != 0 && place.Line <= line {
			require.Failf(t, "rows out of order", "row %d is at %v", i+1, place)
		}
		stored, line = stored+len(table.Row(i).Values), place.Line
	}
	require.Len(t, table.Values, stored)
	for _, column := range table.Side {
		require.Len(t, column.Values, table.Rows())
		require.Len(t, column.Text, table.Rows())
		for _, text := range column.Text {
			require.True(t, utf8.ValidString(text), "%q", text)
		}
	}
	if table.Width > 0 {
		_, err := table.Matrix() // which checks a sparse table's indices
		require.NoError(t, err)
	}
}

// Bits makes values comparable exactly, with all NaNs alike.
func Bits(values ...float64) []uint64 {
	all := make([]uint64, len(values))
	for i, v := range values {
		if all[i] = math.Float64bits(v); math.IsNaN(v) {
			all[i] = math.MaxUint64
		}
	}
	return all
}

// RequireSameFeatures compares them bit for bit.
func RequireSameFeatures(t *testing.T, want, got *tabular.Table) {
	t.Helper()
	require.Equal(t, []int{want.Rows(), want.Width}, []int{got.Rows(), got.Width})
	require.Equal(t, Bits(want.Values...), Bits(got.Values...))
	require.Equal(t, want.Index, got.Index)
	require.Equal(t, want.Ends, got.Ends)
}

// TextSeeds has a file in each dialect of text.
var TextSeeds = []string{
	"y,a,b\n1,2.5,-3e2\n0,NA,TRUE\n",
	"\ufeffA title\r\n\r\ny;a;b\r\n1;2,5; 3 \r\n;;\r\nTotal;1,25;4\r\n",
	"\"\",\"y\",\"a\"\n\"1\",\"two\nlines, \"\"q\"\"\",2\n",
	"y\ta\n\"r1\"\t1\t2\n\"r2\"\t3\t4\n",
	"y|caf\xe9|\rno|1|\ryes|2|\r\x1a",
	"\xff\xfey\x00,\x00a\x00\n\x001\x00,\x002\x00",
	"y,a\n1,\"1,5\"\n2,\"2,25\"\n",
	"\"y\" \"a\"\n\"r \\\"1\\\"\" 1  T\n\"r2\" 3 F \n",
	"# comment\n+1 qid:3 2:0.5 1:-1e3 # note\n-1\n3:NA\n",
}

// Expanded returns the most text that content can stand for.
func Expanded(content string) int {
	if strings.HasPrefix(content, "\x1f\x8b") {
		return 1032 * len(content)
	}
	return len(content)
}

//go:embed testdata/written.zip
var written []byte

// Written returns a file that testdata/written.py made.
func Written(t testing.TB, name string) string {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(written), int64(len(written)))
	require.NoError(t, err)
	file, err := archive.Open(name)
	require.NoError(t, err)
	data, err := io.ReadAll(file)
	require.NoError(t, err)
	return string(data)
}

// ReadFeatures reads every column as a feature.
func ReadFeatures(t *testing.T, path string, options datafile.Options, budget *tabular.Budget) (*tabular.Table, error) {
	t.Helper()
	file, err := datafile.Open(t.Context(), path, options, budget)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var selection tabular.Selection
	for column := range file.Columns {
		if !file.Positional {
			selection.Features = append(selection.Features, column)
		}
	}
	return file.Read(t.Context(), selection)
}

// FileOf writes a temporary file, and returns its path.
func FileOf(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// DenseOf returns a copy of the features.
func DenseOf(t *testing.T, table *tabular.Table) *mat.Dense {
	t.Helper()
	x, err := table.Matrix()
	require.NoError(t, err)
	return mat.DenseCopyOf(x)
}
