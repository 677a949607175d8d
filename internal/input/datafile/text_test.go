package datafile

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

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
		table, err := readFeatures(t, fileOf(t, "data", content), Options{Expect: "y"}, NewBudget(0, 1))
		require.NoError(t, err, content)
		assert.Equal(t, []float64{1, 2, 3, 4}, table.values, content)
		assert.Empty(t, table.Warnings, content)
	}
	_, err := readAll(t.Context(), t, "y a b\n1 2 3\n1 2 3\n1 2 \n", NewBudget(0, 1))
	require.ErrorContains(t, err, "line 4): the header has 3 cells, but this row has 2")

	table, err := readAll(t.Context(), t, "y a\n7 1 2\n3 3 4\n", NewBudget(0, 1))
	require.NoError(t, err)
	assert.Contains(t, fmt.Sprint(table.Warnings), "the header is one name short")

	wide := strings.Repeat("1,", textBuffer)
	assert.False(t, isSpaced([]byte("Study of y\n" + wide)[:textBuffer], '\n', "y"), "a title above a long header")
	assert.False(t, isSpaced([]byte("home town\nPlace 1\nPlace 2\n"), '\n', "home town"), "one column")
}

func TestTAndFAreLogicalOnlyByThemselves(t *testing.T) {
	table, err := readAll(t.Context(), t, "y,a,b,c\nF,T,F,T\nM,F,NA,FALSE\nF,\"T\",F,F\n", NewBudget(0, 1))
	require.NoError(t, err)
	assert.Equal(t, bits(1, 0, 1, 0, math.NaN(), 0, 1, 0, 0), bits(table.values...))
	assert.Equal(t, []string{"F", "M", "F"}, table.Side[0].Text)

	for cells, want := range map[string]string{
		"F M":   `row 2 (line 3), column "a": "M" is not a number`,
		"T T G": `row 3 (line 4), column "a": "G" is not a number`,
		"0.2 T": `row 2 (line 3), column "a": "T" is not a number`,
		"0 T 1": `row 2 (line 3), column "a": "T" is not a number`,
	} {
		_, err := readAll(t.Context(), t, "y,a\n1,"+strings.ReplaceAll(cells, " ", "\n1,"), NewBudget(0, 1))
		require.ErrorContains(t, err, want)
		require.ErrorAs(t, err, new(*TextError))
	}
}

func TestRepeatsAreNumberedAsInR(t *testing.T) {
	assert.Equal(t, []string{"a", "a.2", "a.1", "b", "a.3"}, numberRepeats([]string{"a", "a", "a.1", "b", "a"}))
}

func TestNamesAreChangedAsInR(t *testing.T) {
	for name, want := range map[string]string{"TCGA-01 A": "TCGA.01.A", "1a": "X1a", "_a": "X_a", ".1": "X.1", ".a": ".a", "größe": "größe"} {
		assert.Equal(t, want, rName(name))
	}
}

// FuzzTransposed reads any text as a transposed table, alone and with any text as its table of samples.
func FuzzTransposed(f *testing.F) {
	f.Add("gene,note,s1,s2\na,x,1,2\nb,y,T,F\na,z,5,6\n", "id,y\ns2,1\ns1,2\n", uint8(1))
	f.Add("\"s 1\" \"2\"\n\"a\" 1 2\n\"y\" 3 4\n", "\"y\"\n\"X2\" 1\n\"s.1\" 2\n", uint8(7))
	f.Add("!Series_title\tx\n!series_matrix_table_begin\nID_REF\t1\t2\n7_at\t1\t2\n!series_matrix_table_end\n", "y\n1\n2\n", uint8(5))
	f.Add(",a,id\n0,1,7\n1,2,8\n", "id,y\n8,1\n7,2\n", uint8(0))
	f.Fuzz(func(t *testing.T, matrix, samples string, flags uint8) {
		budget := NewBudget(4<<20, 1)
		options := Options{Expect: "y", Roles: []string{"y"}, Transpose: flags&1 != 0, Duplicates: DuplicateRules()[flags>>1&3]}
		joined, err := ReadSamples(t.Context(), fileOf(t, "samples", samples), options, budget)
		if err == nil {
			joined.Lenient, options.Samples = flags&8 != 0, joined
		}
		file, err := Open(t.Context(), fileOf(t, "matrix", matrix), options, budget)
		if err != nil {
			return
		}
		defer file.Close()
		var selection Selection
		for column, name := range file.Columns {
			if Fold(name) == "y" || name == RowNames {
				selection.Side = append(selection.Side, Side{Column: column, Text: true})
			} else if !file.Positional {
				selection.Features = append(selection.Features, column)
			}
		}
		table, err := file.Read(t.Context(), selection)
		if err == nil && options.Samples != nil {
			_, _, err = options.Samples.Join([]*Table{table}, []string{"matrix"})
		}
		if err == nil {
			requireConsistent(t, table)
		}
	})
}
