package datafile_test

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/npz"
	"github.com/kindred/kindred/internal/input/tabular"
)

func TestJSONIsNoTable(t *testing.T) {
	for content, says := range map[string]string{
		`{"format_version":2,"family":"cox"}`: "this is a model file", "{\n  \"coef\": [1],\n  \"format_version\": 1\n}": "this is a model file",
		`[{"y": 1, "a": 2}]`: "this is JSON",
	} {
		_, err := filetest.ReadAll(t.Context(), t, content, tabular.NewBudget(0, 0))
		require.ErrorContains(t, err, says)
	}
}

func TestLimits(t *testing.T) {
	const megabyte = 1 << 20
	var archive bytes.Buffer
	require.NoError(t, npz.Write(&archive, npz.Entry{Name: "X", Shape: []int{1000, 200}, Values: make([]float64, 200_000)}))
	// Streams of gzip may follow one another, which makes long ones cheaply.
	for name, c := range map[string]struct{ content, want string }{
		"npz memory":  {archive.String(), "the limit here is"},
		"gzip memory": {filetest.Gzipped(t, "y,a\n") + strings.Repeat(filetest.Gzipped(t, strings.Repeat("1,2\n", megabyte/4)), 2000), "the limit here is"},
		"long labels": {filetest.Gzipped(t, "y,a\n") + strings.Repeat(filetest.Gzipped(t, strings.Repeat("a", megabyte/16)+",1\n"), 100), "the limit here is"},
		"line":        {strings.Repeat(filetest.Gzipped(t, strings.Repeat("a", megabyte)), 2000), "longer than the limit of 128 MiB"},
		"header":      {strings.Repeat(filetest.Gzipped(t, strings.Repeat(",", megabyte)), 20), "more columns than the limit"},
		"index":       {"1 1:1\n1 20000001:1\n", "line 2: index 20000001: more columns than the limit"},
		"overflow":    {"1 18446744073709551617:1\n", "more columns than the limit"},
	} {
		_, err := filetest.ReadAll(t.Context(), t, c.content, tabular.NewBudget(megabyte, 0))
		require.ErrorContains(t, err, c.want, name)
	}
}

func TestTAndFAreLogicalOnlyByThemselves(t *testing.T) {
	table, err := filetest.ReadAll(t.Context(), t, "y,a,b,c\nF,T,F,T\nM,F,NA,FALSE\nF,\"T\",F,F\n", tabular.NewBudget(0, 1))
	require.NoError(t, err)
	assert.Equal(t, filetest.Bits(1, 0, 1, 0, math.NaN(), 0, 1, 0, 0), filetest.Bits(table.Values...))
	assert.Equal(t, []string{"F", "M", "F"}, table.Side[0].Text)

	for cells, want := range map[string]string{
		"F M":   `row 2 (line 3), column "a": "M" is not a number`,
		"T T G": `row 3 (line 4), column "a": "G" is not a number`,
		"0.2 T": `row 2 (line 3), column "a": "T" is not a number`,
		"0 T 1": `row 2 (line 3), column "a": "T" is not a number`,
	} {
		_, err := filetest.ReadAll(t.Context(), t, "y,a\n1,"+strings.ReplaceAll(cells, " ", "\n1,"), tabular.NewBudget(0, 1))
		require.ErrorContains(t, err, want)
		require.ErrorAs(t, err, new(*celltext.TextError))
	}
}

func TestRepeatsAreNumberedAsInR(t *testing.T) {
	assert.Equal(t, []string{"a", "a.2", "a.1", "b", "a.3"}, datafile.NumberRepeats([]string{"a", "a", "a.1", "b", "a"}))
}
