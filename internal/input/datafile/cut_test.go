package datafile

import (
	"encoding/binary"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSkippableFramesAnywhere(t *testing.T) {
	encoder, err := zstd.NewWriter(nil)
	require.NoError(t, err)
	frame := func(text string) string { return string(encoder.EncodeAll([]byte(text), nil)) }
	for kind := range uint32(16) {
		skip := func(size uint32) string {
			header := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, 0x184d2a50+kind), size)
			return string(header) + strings.Repeat("\x00", int(size))
		}
		table, err := readAll(t.Context(), t, skip(0)+skip(9000)+frame("y,a\n1,2\n")+skip(4)+frame("3,4\n")+skip(1), NewBudget(0, 0))
		require.NoError(t, err)
		assert.Equal(t, []float64{2, 4}, table.values)
		_, err = readAll(t.Context(), t, skip(100)[:50], NewBudget(0, 0))
		require.ErrorContains(t, err, "truncated")
	}
}

func TestFileCutInsideItsLastNumber(t *testing.T) {
	for _, whole := range []string{
		"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1.5\n2 2 12.75\n",
		"%%MatrixMarket matrix array real general\n2 1\n1.5\n12.75\n",
		"1 1:1.5\n0 2:12.75\n",
		"y,a\n" + strings.Repeat("1,10.25\n", 30) + "0,12.75\n",
	} {
		table, err := readAll(t.Context(), t, whole, NewBudget(0, 0))
		require.NoError(t, err)
		assert.Empty(t, table.Warnings)
		table, err = readAll(t.Context(), t, whole[:len(whole)-3], NewBudget(0, 0))
		require.NoError(t, err)
		assert.Contains(t, strings.Join(table.Warnings, "\n"), "may be truncated", whole)
	}
	table, err := readAll(t.Context(), t, "y,a\n"+strings.Repeat("1,10.25\n0,3.5\n", 30)+"0,2.5", NewBudget(0, 0))
	require.NoError(t, err)
	assert.Empty(t, table.Warnings, "many programs end a table so")
}

func TestJSONIsNoTable(t *testing.T) {
	for content, says := range map[string]string{
		`{"format_version":2,"family":"cox"}`: "this is a model file", "{\n  \"coef\": [1],\n  \"format_version\": 1\n}": "this is a model file",
		`[{"y": 1, "a": 2}]`: "this is JSON",
	} {
		_, err := readAll(t.Context(), t, content, NewBudget(0, 0))
		require.ErrorContains(t, err, says)
	}
}
