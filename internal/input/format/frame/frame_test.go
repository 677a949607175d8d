package frame_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/format/frame"
	"github.com/kindred/kindred/internal/input/tabular"
)

func TestConcurrentBlocksOfRowsKeepTheirPlaces(t *testing.T) {
	const rows = 500
	var byColumns, byRows []float64
	for i := range 2 * rows {
		byColumns, byRows = append(byColumns, float64(i)), append(byRows, float64(i%2*rows+i/2))
	}
	frames := map[string]*frame.Frame{"memory": {X: mat.NewDense(2, rows, byColumns).T(), Names: []string{"a", "b"}}}
	table, err := filetest.ReadFeatures(t, "memory", datafile.Options{Frames: frames}, tabular.NewBudget(0, 4))
	require.NoError(t, err)
	require.Equal(t, byRows, table.Values)
}
