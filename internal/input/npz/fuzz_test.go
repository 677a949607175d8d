package npz

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzNPY reads its input as an archive, and as the one array of an archive, whose checksum is then right.
func FuzzNPY(f *testing.F) {
	kinds, err := os.ReadFile("testdata/kinds.npz")
	require.NoError(f, err)
	f.Add(kinds)
	f.Add(append(header([]int{2, 1}), bytesOf([]float64{1, -2})...))
	f.Add(header([]int{0, 1 << 62}))
	f.Add([]byte(magic + "\x02\x00\x35\x00\x00\x00{'descr':'>i2','fortran_order':True,'shape':(2L,3L)}\n0123456789ab"))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, data := range [][]byte{data, archiveOf(t, data)} {
			archive, err := NewArchive(bytes.NewReader(data), int64(len(data)))
			if err != nil {
				continue
			}
			for i := range archive.Names {
				if array, err := archive.Array(i); err == nil {
					require.LessOrEqual(t, uint(array.Len()), uint(maxDeflateRatio*len(data)), "values to be allocated")
					requireRoundTrip(t, array)
				}
			}
		}
	})
}

func requireRoundTrip(t *testing.T, array *Array) {
	t.Helper()
	values, err := array.Read(t.Context())
	if err != nil {
		return
	}
	require.Len(t, values, array.Len())
	var file bytes.Buffer
	require.NoError(t, Write(&file, Entry{"X", array.Shape, values}))
	shape, again := read(t, file.Bytes(), "X")
	require.Equal(t, array.Shape, shape)
	require.True(t, slices.Equal(bytesOf(values), bytesOf(again)))
}
