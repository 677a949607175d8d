package transpose_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/tabular"
)

// FuzzTransposed reads any text as a transposed table, alone and with any text as its table of samples.
func FuzzTransposed(f *testing.F) {
	f.Add("gene,note,s1,s2\na,x,1,2\nb,y,T,F\na,z,5,6\n", "id,y\ns2,1\ns1,2\n", uint8(1))
	f.Add("\"s 1\" \"2\"\n\"a\" 1 2\n\"y\" 3 4\n", "\"y\"\n\"X2\" 1\n\"s.1\" 2\n", uint8(7))
	f.Add("!Series_title\tx\n!series_matrix_table_begin\nID_REF\t1\t2\n7_at\t1\t2\n!series_matrix_table_end\n", "y\n1\n2\n", uint8(5))
	f.Add(",a,id\n0,1,7\n1,2,8\n", "id,y\n8,1\n7,2\n", uint8(0))
	f.Fuzz(func(t *testing.T, matrix, samples string, flags uint8) {
		budget := tabular.NewBudget(4<<20, 1)
		options := datafile.Options{Options: tabular.Options{Expect: "y", Roles: []string{"y"}, Transpose: flags&1 != 0}, Duplicates: datafile.DuplicateRules()[flags>>1&3]}
		joined, err := datafile.ReadSamples(t.Context(), filetest.FileOf(t, "samples", samples), options, budget)
		if err == nil {
			joined.Lenient, options.Samples = flags&8 != 0, joined
		}
		file, err := datafile.Open(t.Context(), filetest.FileOf(t, "matrix", matrix), options, budget)
		if err != nil {
			return
		}
		defer file.Close()
		var selection tabular.Selection
		for column, name := range file.Columns {
			if celltext.Fold(name) == "y" || name == tabular.RowNames {
				selection.Side = append(selection.Side, tabular.Side{Column: column, Text: true})
			} else if !file.Positional {
				selection.Features = append(selection.Features, column)
			}
		}
		table, err := file.Read(t.Context(), selection)
		if err == nil && options.Samples != nil {
			_, _, err = options.Samples.Join([]*tabular.Table{table}, []string{"matrix"})
		}
		if err == nil {
			filetest.RequireConsistent(t, table)
		}
	})
}

func TestConcurrentBlocksOfFeaturesKeepTheirPlaces(t *testing.T) {
	const features = 100
	text, want := "gene,s1,s2\n", make([]float64, 2*features)
	for j := range features {
		text += fmt.Sprintf("g%d,%d,%d\n", j, j, -j-1)
		want[j], want[features+j] = float64(j), float64(-j-1)
	}
	options := datafile.Options{Options: tabular.Options{Transpose: true}}
	table, err := filetest.ReadFeatures(t, filetest.FileOf(t, "genes.csv", text), options, tabular.NewBudget(0, 4))
	require.NoError(t, err)
	require.Equal(t, want, table.Values)
}
