package npz

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

func open(t *testing.T, data []byte, name string) (*Array, error) {
	t.Helper()
	archive, err := NewArchive(bytes.NewReader(data), int64(len(data)))
	require.NoError(t, err)
	return archive.Array(slices.Index(archive.Names, name))
}

func read(t *testing.T, data []byte, name string) (shape []int, values []float64) {
	t.Helper()
	array, err := open(t, data, name)
	require.NoError(t, err)
	values, err = array.Read(t.Context())
	require.NoError(t, err)
	return array.Shape, values
}

// archiveOf returns an archive whose array X is the given .npy stream.
func archiveOf(t *testing.T, npy []byte) []byte {
	t.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	stream, err := archive.Create("X.npy")
	require.NoError(t, err)
	_, err = stream.Write(npy)
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	return data.Bytes()
}

func counting(n int) []float64 { return floats.Span(make([]float64, n), 0, float64(n-1)) }

func TestReadsWhatNumPyWrites(t *testing.T) {
	data, err := os.ReadFile("testdata/kinds.npz")
	require.NoError(t, err)
	for _, name := range []string{
		"f8", "f4", "f2", "i8", "i4", "i2", "i1", "u8", "u4", "u2", "u1", "big_f8", "big_i2", "fortran_f8", "fortran_f4",
	} {
		shape, values := read(t, data, name)
		assert.Equal(t, []int{2, 3, 4}, shape, name)
		assert.Equal(t, counting(24), values, name)
	}
	_, values := read(t, data, "boolean")
	assert.Equal(t, []float64{1, 0, 1}, values)
	_, values = read(t, data, "negative")
	assert.Equal(t, []float64{-3, 4}, values)
	_, values = read(t, data, "half")
	assert.Equal(t, []float64{-0.375, 65504, 0x1p-24, math.Inf(-1)}, values)
	for _, name := range []string{"text", "big_text", "bytes"} {
		array, err := open(t, data, name)
		require.NoError(t, err)
		text, err := array.Strings()
		require.NoError(t, err)
		assert.Equal(t, []string{"a", "größe"}, text, name)
		_, err = array.Read(t.Context())
		require.ErrorContains(t, err, "astype(float)")
	}
	_, err = open(t, data, "complex")
	require.ErrorContains(t, err, "astype(float)")
}

func TestFortranOrderAcrossChunks(t *testing.T) {
	const rows, cols = 301, 257
	npy := bytes.Replace(header([]int{rows, cols}), []byte("False"), []byte("True "), 1)
	for j := range cols {
		for i := range rows {
			npy, _ = binary.Append(npy, binary.LittleEndian, float64(i*cols+j))
		}
	}
	_, values := read(t, archiveOf(t, npy), "X")
	assert.Equal(t, counting(rows*cols), values)
}

func TestWriteThenReadAndDamage(t *testing.T) {
	want := counting(3 * chunk)
	var file bytes.Buffer
	require.NoError(t, Write(&file, Entry{"X", []int{chunk, 3}, want}))
	data := file.Bytes()
	shape, values := read(t, data, "X")
	assert.Equal(t, []int{chunk, 3}, shape)
	assert.Equal(t, want, values)

	data[len(data)/2] ^= 1
	array, err := open(t, data, "X")
	require.NoError(t, err)
	_, err = array.Read(t.Context())
	require.ErrorIs(t, err, zip.ErrChecksum)

	_, err = NewArchive(bytes.NewReader(data), int64(len(data)/2))
	require.ErrorContains(t, err, "truncated")
}

func TestFalsePromisesAreRefused(t *testing.T) {
	for _, shape := range [][]int{{2, 2}, {1 << 30, 1 << 20}, {1 << 62, 4}} {
		_, err := open(t, archiveOf(t, append(header(shape), make([]byte, 8)...)), "X")
		require.ErrorContains(t, err, "not what the file holds")
	}
	_, err := open(t, archiveOf(t, []byte(magic+"\x02\x00\xff\xff\xff\xff")), "X")
	require.ErrorContains(t, err, "longer than the limit")
}
