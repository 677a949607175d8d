package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPointsOnBothLists(t *testing.T) {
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
		"line/data.csv.gz": data.String(),
		"peers.tsv":        "task\tnull\tsecond\tglmtrans\tptlasso\tpooled_lasso\nline-t\t100\t19\t39\tNA\t29\n",
		"wide.tsv":         "task\tnull\tsecond\tsecond_pool\tsecond_target\nline-1\t50\t10\t4\t20\n",
		"line/wide.json":   `[{"target": "t", "train": [0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19]}]`,
		"line/about.json":  `{"family": "gaussian", "targets": ["t"], "train": {"t": [0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19]}}`,
	} {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	var out strings.Builder
	require.NoError(t, run(t.Context(), []string{"-moves", folder}, &out))
	assert.Contains(t, out.String(), "With the last row dropped, predictions move by under a tenth of their standard deviation on 1 of 1 tasks")
	for task, want := range map[string]map[int]float64{"line-t": {2: 9, 3: 10, 6: 20, 8: 30, 10: 20}, "line-1": {2: 9, 3: 2, 4: -10, 5: 22, 6: -10}} {
		cells := strings.Split(regexp.MustCompile(`\| `+task+` .*`).FindString(out.String()), "|")
		for column, want := range want {
			got, err := strconv.ParseFloat(strings.TrimSpace(cells[column]), 64)
			require.NoError(t, err)
			assert.InDelta(t, want, got, 0.2, "%s, column %d", task, column)
		}
	}
	assert.Contains(t, out.String(), "behind the best rival: 1. line-1 (-")
	require.NoError(t, run(t.Context(), []string{"-least", "1", "-lost", "1", folder}, &out))
	require.ErrorContains(t, run(t.Context(), []string{"-least", "3", folder}, &out), "wide: the lead over the release is")
	require.ErrorContains(t, run(t.Context(), []string{"-lost", "0", "-list", "wide", folder}, &out), "1 tasks are lost badly")
}

func TestEachSetCountsOnce(t *testing.T) {
	lead := func(set string, points float64) result {
		return result{set: set, leads: map[string]float64{release: points}}
	}
	mean, stdErr := meanLead([]result{lead("a", 1), lead("a", 3), lead("b", 6), {set: "c"}}, release)
	assert.InDelta(t, 4, mean, 1e-12)
	assert.InDelta(t, 2, stdErr, 1e-12)
}
