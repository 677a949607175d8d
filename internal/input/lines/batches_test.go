package lines_test

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/tabular"
)

func TestFileCutInsideItsLastNumber(t *testing.T) {
	for _, whole := range []string{
		"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1.5\n2 2 12.75\n",
		"%%MatrixMarket matrix array real general\n2 1\n1.5\n12.75\n",
		"1 1:1.5\n0 2:12.75\n",
		"y,a\n" + strings.Repeat("1,10.25\n", 30) + "0,12.75\n",
	} {
		table, err := filetest.ReadAll(t.Context(), t, whole, tabular.NewBudget(0, 0))
		require.NoError(t, err)
		assert.Empty(t, table.Warnings)
		table, err = filetest.ReadAll(t.Context(), t, whole[:len(whole)-3], tabular.NewBudget(0, 0))
		require.NoError(t, err)
		assert.Contains(t, strings.Join(table.Warnings, "\n"), "may be truncated", whole)
	}
	table, err := filetest.ReadAll(t.Context(), t, "y,a\n"+strings.Repeat("1,10.25\n0,3.5\n", 30)+"0,2.5", tabular.NewBudget(0, 0))
	require.NoError(t, err)
	assert.Empty(t, table.Warnings, "many programs end a table so")
}

func TestConcurrentBatchesJoinInOrder(t *testing.T) {
	for _, c := range []struct {
		header, format string
		linesPerRow    int
	}{
		{"y,a,b\n", "\"two\nlines, \"\"%[1]d\"\"\",0,%[1]d\n", 2},
		{"# comment\n", "%[1]d 2:%[1]d 1:0\n", 1},
	} {
		text, rows := manyRows(c.format)
		table, err := filetest.ReadAll(t.Context(), t, c.header+text, tabular.NewBudget(0, 3))
		require.NoError(t, err)
		require.Equal(t, rows, table.Rows())
		for i := range rows {
			require.Equal(t, []float64{0, float64(i + 1)}, table.Row(i).Values)
			require.Contains(t, table.Side[0].Text[i], strconv.Itoa(i+1))
			require.Equal(t, tabular.Place{Row: int32(i + 1), Line: int32(2 + i*c.linesPerRow)}, table.Places[i])
		}
	}
}

func TestTheFirstOfConcurrentFaultsIsReported(t *testing.T) {
	text, _ := manyRows("1,%d\n")
	_, err := filetest.ReadAll(t.Context(), t, "y,a\n"+text+"1,first\n"+text+"1,second\n", tabular.NewBudget(0, 4))
	require.ErrorContains(t, err, `row 60001 (line 60002), column "a": "first" is not a number`)
}

func TestCancellationStopsReading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := filetest.ReadAll(ctx, t, "y,a\n1,2\n", tabular.NewBudget(0, 0))
	require.ErrorIs(t, err, context.Canceled)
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
