package libsvm_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/tabular"
)

func TestLIBSVMIsKnownByALabelWithAnExponent(t *testing.T) {
	table, err := filetest.ReadAll(t.Context(), t, "1.5e-05 2:1\n", tabular.NewBudget(0, 0))
	require.NoError(t, err)
	assert.Equal(t, []float64{1.5e-05}, table.Side[0].Values)
}

func FuzzLIBSVM(f *testing.F) {
	for _, seed := range []string{filetest.TextSeeds[len(filetest.TextSeeds)-1], "1 20000000:1\r\n0\t1:true\r\n", "1 1:1 1:2\n", "1 0:1\n", "yes 3:1e-400 2:inf"} {
		f.Add(seed)
	}
	file := filetest.NewScratch(f, "data.svm")
	f.Fuzz(func(t *testing.T, content string) {
		table, err := file.Read(t, content, filetest.Expanded(content))
		if err != nil || !table.Sparse {
			return
		}
		var text strings.Builder
		for i := range table.Rows() {
			fmt.Fprint(&text, "\n", table.Side[0].Values[i])
			row := table.Row(i)
			for at := len(row.Values) - 1; at >= 0; at-- {
				fmt.Fprintf(&text, " %d:%v", row.Feature(at)+1, row.Values[at])
			}
		}
		again, err := file.Read(t, text.String(), text.Len())
		require.NoError(t, err)
		filetest.RequireSameFeatures(t, table, again)
		require.Equal(t, filetest.Bits(table.Side[0].Values...), filetest.Bits(again.Side[0].Values...))
	})
}
