package datafile_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/tabular"
)

const writtenPath = "../../dev/filetest/testdata/written.zip#"

func TestWhatNumPySciPyAndRWrite(t *testing.T) {
	for names, want := range map[string]*mat.Dense{
		"sparse-csr.npz sparse-csc.npz sparse-coo.npz sparse.mtx sparse-r.mtx sparse.mtx.gz sparse.npz.bz2 " +
			"dense.mtx dense.npy dense-fortran.npy dense-unnamed.npz dense.npy.xz": mat.NewDense(2, 3, []float64{1.5, 0, 0, 0, -2, 3}),
		"symmetric-dense.mtx symmetric-sparse.mtx": mat.NewDense(3, 3, []float64{1, 2, 0, 2, 0, 3, 0, 3, 4}),
		"skew-dense.mtx skew-sparse.mtx":           mat.NewDense(3, 3, []float64{0, 2, 0, -2, 0, 3, 0, -3, 0}),
		"pattern.mtx":                              mat.NewDense(2, 3, []float64{1, 0, 0, 0, 1, 1}),
	} {
		for name := range strings.FieldsSeq(names) {
			for transpose, want := range map[bool]mat.Matrix{false: want, true: want.T()} {
				table, err := filetest.ReadFeatures(t, writtenPath+name, datafile.Options{Options: tabular.Options{Transpose: transpose}}, tabular.NewBudget(0, 1))
				require.NoError(t, err, name)
				assert.True(t, mat.Equal(want, filetest.DenseOf(t, table)), name)
				assert.Equal(t, !strings.Contains(name, "dense"), table.Sparse, name)
			}
		}
	}
	for name := range strings.FieldsSeq("r-table.txt r-comma.txt r-corner.txt r-bare.txt r-table.bz2 r-table.xz turned-r.txt") {
		table, err := filetest.ReadFeatures(t, writtenPath+name, datafile.Options{Options: tabular.Options{Expect: "y", Transpose: name == "turned-r.txt"}}, tabular.NewBudget(0, 1))
		require.NoError(t, err, name)
		assert.Equal(t, []float64{1.5, 0, 0, 0, -2, 3}, table.Values, name)
		assert.Empty(t, table.Warnings, name)
	}

	cube, err := filetest.ReadFeatures(t, writtenPath+"cube.npy", datafile.Options{}, tabular.NewBudget(0, 1))
	require.NoError(t, err)
	assert.Equal(t, []int{2, 3}, cube.Shape)
	assert.Equal(t, []float64{6, 7, 8, 9, 10, 11}, cube.Row(1).Values)
	_, err = filetest.ReadFeatures(t, writtenPath+"cube.npy", datafile.Options{Options: tabular.Options{Transpose: true}}, tabular.NewBudget(0, 1))
	require.ErrorContains(t, err, "Transpose is for two dimensions")
}
