package numpy_test

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/npz"
	"github.com/kindred/kindred/internal/input/tabular"
)

// sciPyOf returns a csr file with some of its arrays replaced.
func sciPyOf(t testing.TB, arrays map[string][]float64) string {
	t.Helper()
	var entries []npz.Entry
	for name, values := range arrays {
		entries = append(entries, npz.Entry{Name: name, Shape: []int{len(values)}, Values: values})
	}
	var replacing, data bytes.Buffer
	require.NoError(t, npz.Write(&replacing, entries...))
	w, seen := zip.NewWriter(&data), map[string]bool{}
	for _, content := range []string{replacing.String(), filetest.Written(t, "sparse-csr.npz")} {
		archive, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
		require.NoError(t, err)
		for _, member := range archive.File {
			if !seen[member.Name] {
				require.NoError(t, w.Copy(member))
			}
			seen[member.Name] = true
		}
	}
	require.NoError(t, w.Close())
	return data.String()
}

func TestBadMatricesAreRefused(t *testing.T) {
	npy := filetest.Written(t, "dense.npy")
	huge := strings.Replace(npy, "(2, 3), }      ", "(2000, 3000), }", 1)
	for content, want := range map[string]string{
		npy[:len(npy)-1]:                                       "not what the file holds",
		filetest.Gzipped(t, npy[:len(npy)-1]):                  "truncated",
		filetest.Gzipped(t, npy+npy):                           "not what the file holds",
		filetest.Gzipped(t, huge):                              "the limit here is",
		filetest.Written(t, "dia.npz"):                         "X.tocsr()",
		sciPyOf(t, map[string][]float64{"indices": {0, 1, 3}}): "array indices has 3, which is outside 0 to 2",
		sciPyOf(t, map[string][]float64{"indptr": {0, 3, 1}}):  "array indptr does not rise",
		sciPyOf(t, map[string][]float64{"indptr": {0, 3}}):     "array indptr: its shape is [2]",
		sciPyOf(t, map[string][]float64{"shape": {2e9, 3}}):    "the limit here is",
	} {
		_, err := filetest.ReadFeatures(t, filetest.FileOf(t, "data", content), datafile.Options{}, tabular.NewBudget(1<<20, 1))
		require.ErrorContains(t, err, want, "%.80q", content)
	}
}

// FuzzSciPy gives a csr matrix any small arrays, and compares what is accepted with the format's definition.
func FuzzSciPy(f *testing.F) {
	f.Add([]byte{2, 3}, []byte{0, 1, 3}, []byte{0, 2, 2}, []byte{1, 2, 3})
	file := filetest.NewScratch(f, "data.npz")
	f.Fuzz(func(t *testing.T, shape, indptr, indices, data []byte) {
		arrays := map[string][]float64{}
		for name, values := range map[string][]byte{"shape": shape, "indptr": indptr, "indices": indices, "data": data} {
			arrays[name] = []float64{}
			for _, v := range values {
				arrays[name] = append(arrays[name], float64(int8(v)))
			}
		}
		content := sciPyOf(t, arrays)
		table, err := file.Read(t, content, len(content))
		if err != nil {
			return
		}
		want := mat.NewDense(int(shape[0]), int(shape[1]), nil)
		for i := range int(shape[0]) {
			for at := indptr[i]; at < indptr[i+1]; at++ {
				want.Set(i, int(indices[at]), want.At(i, int(indices[at]))+arrays["data"][at])
			}
		}
		require.True(t, mat.Equal(want, filetest.DenseOf(t, table)))
	})
}
