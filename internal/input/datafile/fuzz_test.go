package datafile

import (
	"math"
	"os"
	"path/filepath"
	"runtime/metrics"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

// scratch is the path of a file that a fuzz target writes each input to.
type scratch string

func newScratch(t testing.TB, name string) scratch { return scratch(filepath.Join(t.TempDir(), name)) }

func allocated() int {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return int(sample[0].Value.Uint64())
}

// read is readAll under a small budget, with the checks that hold for any content: the
// memory is in proportion to size, an error names the file, and a table is consistent.
func (s scratch) read(t *testing.T, content string, size int) (*Table, error) {
	t.Helper()
	const budget, fixedCost, costPerByte = 4 << 20, 128 << 20, 4 << 10
	require.NoError(t, os.WriteFile(string(s), []byte(content), 0o600))
	before := allocated()
	table, err := readPath(t.Context(), string(s), NewBudget(budget, 1))
	require.Less(t, allocated()-before, fixedCost+costPerByte*size, "bytes allocated")
	if err != nil {
		require.ErrorContains(t, err, string(s))
		return nil, err
	}
	requireConsistent(t, table)
	return table, nil
}

func requireConsistent(t *testing.T, table *Table) {
	t.Helper()
	require.Positive(t, table.Rows())
	stored, line := 0, int32(0)
	for i, place := range table.Places {
		if int(place.Row) != i+1 || place.Line != 0 && place.Line <= line {
			require.Failf(t, "rows out of order", "row %d is at %v", i+1, place)
		}
		stored, line = stored+len(table.Row(i).Values), place.Line
	}
	require.Len(t, table.values, stored)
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

// bits makes values comparable exactly, with all NaNs alike.
func bits(values ...float64) []uint64 {
	all := make([]uint64, len(values))
	for i, v := range values {
		if all[i] = math.Float64bits(v); math.IsNaN(v) {
			all[i] = math.MaxUint64
		}
	}
	return all
}

func requireSameFeatures(t *testing.T, want, got *Table) {
	t.Helper()
	require.Equal(t, []int{want.Rows(), want.Width}, []int{got.Rows(), got.Width})
	require.Equal(t, bits(want.values...), bits(got.values...))
	require.Equal(t, want.index, got.index)
	require.Equal(t, want.ends, got.ends)
}
