package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRatiosToThePeers(t *testing.T) {
	folder := t.TempDir()
	var data bytes.Buffer
	text := "group,y,a,b\n"
	for i := range 60 { // the target's test rows lie 3 above the line that all other rows follow
		a := float64(i*7%11) + float64(i)/100
		text += fmt.Sprintf("%s,%v,%v,%d\n", []string{"t", "s"}[i/30], 2*a+float64(3*(i/20%2*(1-i/30))), a, i%3)
	}
	w := gzip.NewWriter(&data)
	_, err := w.Write([]byte(text))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	require.NoError(t, os.Mkdir(filepath.Join(folder, "line"), 0o700))
	for name, content := range map[string]string{
		"line/data.csv.gz": data.String(), "peers.tsv": "task\treleased\tglmtrans\tptlasso\nline-t\t18\t36\tNA\n",
		"line/about.json": `{"family": "gaussian", "targets": ["t"], "train": {"t": [0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19]}}`,
	} {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	var out strings.Builder
	require.NoError(t, run(t.Context(), []string{folder}, &out))
	cells := strings.Split(strings.Split(out.String(), "\n")[2], "|")
	for column, want := range map[int]float64{2: 9, 3: 0.5, 8: 0.25, 10: 0.25} {
		got, err := strconv.ParseFloat(strings.TrimSpace(cells[column]), 64)
		require.NoError(t, err)
		assert.InEpsilon(t, want, got, 0.01, columns[column-2])
	}
	require.NoError(t, run(t.Context(), []string{"-most", "0.6", folder}, &out))
	assert.ErrorContains(t, run(t.Context(), []string{"-most", "0.4", folder}, &out), "above 0.4")
}
