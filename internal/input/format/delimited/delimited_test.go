package delimited_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/format/delimited"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/tabular"
)

func TestARowIsNotTakenForTheHeader(t *testing.T) {
	table, err := filetest.ReadAll(t.Context(), t, "ill,age\nn,30\ny,41\nn,52\n", tabular.NewBudget(0, 0))
	require.NoError(t, err)
	assert.Equal(t, "ill", table.Side[0].Name)
	assert.Equal(t, []float64{30, 41, 52}, table.Values)
}

func TestRowsArePassedOverWithAWarning(t *testing.T) {
	for content, want := range map[string]string{"y\ta\n1\t2\n\t\n3\t4\n": "rows of empty cells", "y\n1\n\n3\n": "blank lines"} {
		table, err := filetest.ReadAll(t.Context(), t, content, tabular.NewBudget(0, 0))
		require.NoError(t, err)
		assert.Equal(t, 2, table.Rows())
		assert.Contains(t, fmt.Sprint(table.Warnings), want)
	}
}

func TestSpacesAsTheDelimiter(t *testing.T) {
	for _, content := range []string{
		"y a\n1 2\n3 4\n",
		"    y   a  \r\n1   1   2  \r\n2   3   4\r\n",
		"# y a\n1 2\n3 4\n",
		"Our first results\n\ny a\n1 2\n3 4\n",
		"\"y\" \"a\"\n\"x,\" 1 2\n\"two\nlines; \\\"q\\\"\" 3 4\n",
		"y a\nTP53|7157 1 2\nA;B 3 4\n",
		"My data\ny , a\n1 , 2\n3 , 4\n",
	} {
		table, err := filetest.ReadFeatures(t, filetest.FileOf(t, "data", content), datafile.Options{Options: tabular.Options{Expect: "y"}}, tabular.NewBudget(0, 1))
		require.NoError(t, err, content)
		assert.Equal(t, []float64{1, 2, 3, 4}, table.Values, content)
		assert.Empty(t, table.Warnings, content)
	}
	_, err := filetest.ReadAll(t.Context(), t, "y a b\n1 2 3\n1 2 3\n1 2 \n", tabular.NewBudget(0, 1))
	require.ErrorContains(t, err, "line 4): the header has 3 cells, but this row has 2")

	table, err := filetest.ReadAll(t.Context(), t, "y a\n7 1 2\n3 3 4\n", tabular.NewBudget(0, 1))
	require.NoError(t, err)
	assert.Contains(t, fmt.Sprint(table.Warnings), "the header is one name short")

	wide := strings.Repeat("1,", lines.BufferBytes)
	assert.False(t, delimited.IsSpaced([]byte("Study of y\n" + wide)[:lines.BufferBytes], '\n', "y"), "a title above a long header")
	assert.False(t, delimited.IsSpaced([]byte("home town\nPlace 1\nPlace 2\n"), '\n', "home town"), "one column")
}
