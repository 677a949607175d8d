package prepare

import (
	"bytes"
	"cmp"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/input/npz"
)

// writeFiles writes pairs of name and content into a new working directory, and
// returns the names.
func writeFiles(t *testing.T, files ...string) (paths []string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		require.NoError(t, os.WriteFile(files[i], []byte(files[i+1]), 0o600))
		paths = append(paths, files[i])
	}
	return paths
}

// read reads a study from pairs of name and content.
func read(t *testing.T, spec Spec, files ...string) (*Study, error) {
	t.Helper()
	spec.Paths, spec.Response = writeFiles(t, files...), cmp.Or(spec.Response, "y")
	return ReadStudy(t.Context(), spec)
}

func mustRead(t *testing.T, spec Spec, files ...string) *Study {
	t.Helper()
	study, err := read(t, spec, files...)
	require.NoError(t, err)
	return study
}

func rowsOf(x mat.Matrix) (rows [][]float64) {
	n, _ := x.Dims()
	for i := range n {
		rows = append(rows, mat.Row(nil, i, x))
	}
	return rows
}

// archive returns an .npz whose X has that shape and counts from 1, with the other arrays.
func archive(t *testing.T, shape []int, others ...npz.Entry) string {
	t.Helper()
	x := npz.Entry{Name: "X", Shape: shape}
	for i := range (&npz.Array{Shape: shape}).Len() {
		x.Values = append(x.Values, float64(i+1))
	}
	var data bytes.Buffer
	require.NoError(t, npz.Write(&data, append([]npz.Entry{x}, others...)...))
	return data.String()
}

func vector(name string, values ...float64) npz.Entry {
	return npz.Entry{Name: name, Shape: []int{len(values)}, Values: values}
}

// assertWarning checks that there is just one warning, with that text; or none, if the text is empty.
func assertWarning(t *testing.T, want string, warnings []string) {
	t.Helper()
	if want == "" {
		assert.Empty(t, warnings)
	} else if assert.Len(t, warnings, 1, want) {
		assert.Contains(t, warnings[0], want)
	}
}
