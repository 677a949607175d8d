package datafile

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/input/npz"
)

const writtenPath = "testdata/written.zip#"

// written returns a file that testdata/written.py made.
func written(t testing.TB, name string) string {
	t.Helper()
	archive, err := zip.OpenReader(strings.TrimSuffix(writtenPath, "#"))
	require.NoError(t, err)
	defer func() { _ = archive.Close() }()
	file, err := archive.Open(name)
	require.NoError(t, err)
	data, err := io.ReadAll(file)
	require.NoError(t, err)
	return string(data)
}

// readFeatures reads every column as a feature.
func readFeatures(t *testing.T, path string, options Options, budget *Budget) (*Table, error) {
	t.Helper()
	file, err := Open(t.Context(), path, options, budget)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var selection Selection
	for column := range file.Columns {
		if !file.Positional {
			selection.Features = append(selection.Features, column)
		}
	}
	return file.Read(t.Context(), selection)
}

func fileOf(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func denseOf(t *testing.T, table *Table) *mat.Dense {
	t.Helper()
	x, err := table.Matrix()
	require.NoError(t, err)
	return mat.DenseCopyOf(x)
}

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
				table, err := readFeatures(t, writtenPath+name, Options{Transpose: transpose}, NewBudget(0, 1))
				require.NoError(t, err, name)
				assert.True(t, mat.Equal(want, denseOf(t, table)), name)
				assert.Equal(t, !strings.Contains(name, "dense"), table.Sparse, name)
			}
		}
	}
	for name := range strings.FieldsSeq("r-table.txt r-comma.txt r-corner.txt r-bare.txt r-table.bz2 r-table.xz turned-r.txt") {
		table, err := readFeatures(t, writtenPath+name, Options{Expect: "y", Transpose: name == "turned-r.txt"}, NewBudget(0, 1))
		require.NoError(t, err, name)
		assert.Equal(t, []float64{1.5, 0, 0, 0, -2, 3}, table.values, name)
		assert.Empty(t, table.Warnings, name)
	}

	cube, err := readFeatures(t, writtenPath+"cube.npy", Options{}, NewBudget(0, 1))
	require.NoError(t, err)
	assert.Equal(t, []int{2, 3}, cube.Shape)
	assert.Equal(t, []float64{6, 7, 8, 9, 10, 11}, cube.Row(1).Values)
	_, err = readFeatures(t, writtenPath+"cube.npy", Options{Transpose: true}, NewBudget(0, 1))
	require.ErrorContains(t, err, "--transpose is for two dimensions")
}

const marketBanner = "%%MatrixMarket matrix coordinate real general\n"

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
	for _, content := range []string{replacing.String(), written(t, "sparse-csr.npz")} {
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
	npy := written(t, "dense.npy")
	huge := strings.Replace(npy, "(2, 3), }      ", "(2000, 3000), }", 1)
	for content, want := range map[string]string{
		marketBanner:                           "lacks the line with the matrix's size",
		marketBanner + "2 2\n":                 `line 2: "2 2" is not the numbers of rows, columns and entries`,
		marketBanner + "2 2 2\n1 1 1\n":        "it has 1 entries, but its header says 2",
		marketBanner + "2 2 1\n1 1 1\n2 2 1\n": "line 4: more entries than the 1",
		marketBanner + "2 2 1\n0 1 1\n":        "line 3: row 0, column 1 is outside the matrix",
		marketBanner + "2 2 1\n1 3 1\n":        "line 3: row 1, column 3 is outside the matrix",
		marketBanner + "2 2 1\n1 1\n":          `not of the form "row column value"`,
		marketBanner + "2 2 1\n1 1 1 1\n":      `not of the form "row column value"`,
		marketBanner + "2 2 99999999999999\n":  "the limit here is",
		marketBanner + "2000000000 2 0\n":      "the limit here is",
		marketBanner + "2 20000001 0\n":        "more columns than the limit",
		marketBanner + "0 2 0\n":               "the matrix is empty",

		"%%MatrixMarket matrix array real general\n9999 9999\n":                 "the limit here is",
		"%%MatrixMarket matrix coordinate complex general\n":                    "is not a MatrixMarket matrix of real numbers",
		"%%MatrixMarket matrix coordinate real symmetric\n2 3 0\n":              "cannot be symmetric",
		"%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 2\n2 1\n": "entries on both sides of its diagonal",
		npy[:len(npy)-1]:             "not what the file holds",
		gzipped(t, npy[:len(npy)-1]): "truncated",
		gzipped(t, npy+npy):          "not what the file holds",
		gzipped(t, huge):             "the limit here is",
		written(t, "dia.npz"):        "X.tocsr()",
		sciPyOf(t, map[string][]float64{"indices": {0, 1, 3}}): "array indices has 3, which is outside 0 to 2",
		sciPyOf(t, map[string][]float64{"indptr": {0, 3, 1}}):  "array indptr does not rise",
		sciPyOf(t, map[string][]float64{"indptr": {0, 3}}):     "array indptr: its shape is [2]",
		sciPyOf(t, map[string][]float64{"shape": {2e9, 3}}):    "the limit here is",
	} {
		_, err := readFeatures(t, fileOf(t, "data", content), Options{}, NewBudget(1<<20, 1))
		require.ErrorContains(t, err, want, "%.80q", content)
	}
}

// FuzzMatrixMarket checks that the transpose is read as that, and that what was read can be written and read again.
func FuzzMatrixMarket(f *testing.F) {
	for name := range strings.FieldsSeq("sparse.mtx dense.mtx pattern.mtx skew-dense.mtx symmetric-sparse.mtx") {
		f.Add(strings.TrimPrefix(written(f, name), "%%MatrixMarket "))
	}
	file := newScratch(f, "data.mtx")
	f.Fuzz(func(t *testing.T, content string) {
		table, err := file.read(t, "%%MatrixMarket "+content, len(content))
		if err != nil || table.Rows()*table.Width > 1<<12 {
			return
		}
		turned, err := readFeatures(t, string(file), Options{Transpose: true}, NewBudget(0, 1))
		require.NoError(t, err)
		want := bits(denseOf(t, table).RawMatrix().Data...)
		require.Equal(t, want, bits(mat.DenseCopyOf(denseOf(t, turned).T()).RawMatrix().Data...))

		text := fmt.Sprintln(marketBanner, table.Rows(), table.Width, table.Stored())
		for i := range table.Rows() {
			for at, value := range table.Row(i).Values {
				text += fmt.Sprintln(i+1, table.Row(i).Feature(at)+1, value)
			}
		}
		again, err := file.read(t, text, len(text))
		require.NoError(t, err)
		require.Equal(t, bits(table.values...), bits(again.values...))
	})
}

// FuzzSciPy gives a csr matrix any small arrays, and compares what is accepted with the format's definition.
func FuzzSciPy(f *testing.F) {
	f.Add([]byte{2, 3}, []byte{0, 1, 3}, []byte{0, 2, 2}, []byte{1, 2, 3})
	file := newScratch(f, "data.npz")
	f.Fuzz(func(t *testing.T, shape, indptr, indices, data []byte) {
		arrays := map[string][]float64{}
		for name, values := range map[string][]byte{"shape": shape, "indptr": indptr, "indices": indices, "data": data} {
			arrays[name] = []float64{}
			for _, v := range values {
				arrays[name] = append(arrays[name], float64(int8(v)))
			}
		}
		content := sciPyOf(t, arrays)
		table, err := file.read(t, content, len(content))
		if err != nil {
			return
		}
		want := mat.NewDense(int(shape[0]), int(shape[1]), nil)
		for i := range int(shape[0]) {
			for at := indptr[i]; at < indptr[i+1]; at++ {
				want.Set(i, int(indices[at]), want.At(i, int(indices[at]))+arrays["data"][at])
			}
		}
		require.True(t, mat.Equal(want, denseOf(t, table)))
	})
}
