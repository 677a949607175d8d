package datafile

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/input/npz"
)

// readAll reads the first column as text, and the others as features.
func readAll(ctx context.Context, t *testing.T, content string, budget *Budget) (*Table, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return readPath(ctx, path, budget)
}

func readPath(ctx context.Context, path string, budget *Budget) (*Table, error) {
	file, err := Open(ctx, path, Options{Expect: "y"}, budget)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var selection Selection
	if len(file.Columns) > 0 {
		selection.Side = []Side{{Text: true}}
	}
	for column := 1; column < len(file.Columns); column++ {
		selection.Features = append(selection.Features, column)
	}
	return file.Read(ctx, selection)
}

func TestNumbersAreRoundedAsStrconvRoundsThem(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	texts := []string{"-0", "+1.", ".5", "999999999999999", "9007199254740993", "0.000000000000001", "1E5", "4.9e-324", "1e999"}
	for range 20_000 {
		value := rng.NormFloat64() * math.Pow(10, float64(rng.IntN(30)-12))
		texts = append(texts, strconv.FormatFloat(value, "fe"[rng.IntN(2)], rng.IntN(22)-1, 64))
	}
	for _, text := range texts {
		want, _ := strconv.ParseFloat(text, 64)
		point, _ := parseCell([]byte(text), '.')
		comma, _ := parseCell([]byte(strings.Replace(text, ".", ",", 1)), ',')
		require.Equal(t, math.Float64bits(want), math.Float64bits(point), text)
		require.Equal(t, math.Float64bits(want), math.Float64bits(comma), text)
	}
	for _, text := range []string{"-", "1e", "1e+", "e5", "1.2.3", "1,5", "1 2", "0x10", "1_000", "2024-01-02", "5%"} {
		_, ok := parseCell([]byte(text), '.')
		assert.False(t, ok, text)
	}
}

// manyRows returns enough rows for several batches. Row i, from 1, has the value i.
func manyRows(format string) (string, int) {
	const rows = 60_000
	var text strings.Builder
	for i := 1; i <= rows; i++ {
		fmt.Fprintf(&text, format, i)
	}
	return text.String(), rows
}

func TestBatchesJoinInOrder(t *testing.T) {
	for _, c := range []struct {
		header, format string
		linesPerRow    int
	}{
		{"y,a,b\n", "\"two\nlines, \"\"%[1]d\"\"\",0,%[1]d\n", 2},
		{"# comment\n", "%[1]d 2:%[1]d 1:0\n", 1},
	} {
		text, rows := manyRows(c.format)
		table, err := readAll(t.Context(), t, c.header+text, NewBudget(0, 3))
		require.NoError(t, err)
		require.Equal(t, rows, table.Rows())
		for i := range rows {
			require.Equal(t, []float64{0, float64(i + 1)}, table.Row(i).Values)
			require.Contains(t, table.Side[0].Text[i], strconv.Itoa(i+1))
			require.Equal(t, Place{Row: int32(i + 1), Line: int32(2 + i*c.linesPerRow)}, table.Places[i])
		}
	}
}

func TestTheFirstFaultIsReported(t *testing.T) {
	text, _ := manyRows("1,%d\n")
	_, err := readAll(t.Context(), t, "y,a\n"+text+"1,first\n"+text+"1,second\n", NewBudget(0, 4))
	require.ErrorContains(t, err, `row 60001 (line 60002), column "a": "first" is not a number`)
}

func TestCancellationStopsReading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := readAll(ctx, t, "y,a\n1,2\n", NewBudget(0, 0))
	require.ErrorIs(t, err, context.Canceled)
}

func TestARowIsNotTakenForTheHeader(t *testing.T) {
	table, err := readAll(t.Context(), t, "ill,age\nn,30\ny,41\nn,52\n", NewBudget(0, 0))
	require.NoError(t, err)
	assert.Equal(t, "ill", table.Side[0].Name)
	assert.Equal(t, []float64{30, 41, 52}, table.values)
}

func TestRowsArePassedOverWithAWarning(t *testing.T) {
	for content, want := range map[string]string{"y\ta\n1\t2\n\t\n3\t4\n": "rows of empty cells", "y\n1\n\n3\n": "blank lines"} {
		table, err := readAll(t.Context(), t, content, NewBudget(0, 0))
		require.NoError(t, err)
		assert.Equal(t, 2, table.Rows())
		assert.Contains(t, fmt.Sprint(table.Warnings), want)
	}
}

func TestLIBSVMIsKnownByALabelWithAnExponent(t *testing.T) {
	table, err := readAll(t.Context(), t, "1.5e-05 2:1\n", NewBudget(0, 0))
	require.NoError(t, err)
	assert.Equal(t, []float64{1.5e-05}, table.Side[0].Values)
}

func gzipped(t testing.TB, text string) string {
	t.Helper()
	var data bytes.Buffer
	w := gzip.NewWriter(&data)
	_, err := w.Write([]byte(text))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return data.String()
}

func TestGzip(t *testing.T) {
	text, rows := manyRows("1,%d\n")
	whole := gzipped(t, "y,a\n"+text)
	table, err := readAll(t.Context(), t, whole, NewBudget(0, 0))
	require.NoError(t, err)
	assert.Equal(t, rows, table.Rows())

	for _, size := range []int{5, 100, len(whole) / 2, len(whole) - 1} {
		_, err := readAll(t.Context(), t, whole[:size], NewBudget(0, 0))
		require.ErrorContains(t, err, "truncated", "%d bytes", size)
	}
}

func TestLimits(t *testing.T) {
	const megabyte = 1 << 20
	var archive bytes.Buffer
	require.NoError(t, npz.Write(&archive, npz.Entry{Name: "X", Shape: []int{1000, 200}, Values: make([]float64, 200_000)}))
	// Streams of gzip may follow one another, which makes long ones cheaply.
	for name, c := range map[string]struct{ content, want string }{
		"npz memory":  {archive.String(), "the limit here is"},
		"gzip memory": {gzipped(t, "y,a\n") + strings.Repeat(gzipped(t, strings.Repeat("1,2\n", megabyte/4)), 2000), "the limit here is"},
		"long labels": {gzipped(t, "y,a\n") + strings.Repeat(gzipped(t, strings.Repeat("a", megabyte/16)+",1\n"), 100), "the limit here is"},
		"line":        {strings.Repeat(gzipped(t, strings.Repeat("a", megabyte)), 2000), "longer than the limit of 128 MiB"},
		"header":      {strings.Repeat(gzipped(t, strings.Repeat(",", megabyte)), 20), "more columns than the limit"},
		"index":       {"1 1:1\n1 20000001:1\n", "line 2: index 20000001: more columns than the limit"},
		"overflow":    {"1 18446744073709551617:1\n", "more columns than the limit"},
	} {
		_, err := readAll(t.Context(), t, c.content, NewBudget(megabyte, 0))
		require.ErrorContains(t, err, c.want, name)
	}
}
