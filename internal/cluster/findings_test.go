package cluster

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/prepare"
)

// edit rewrites the rows below a CSV file's header.
func edit(t *testing.T, path string, change func(rows [][]string) [][]string) {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	lines := strings.Fields(string(data))
	var rows [][]string
	for _, line := range lines[1:] {
		rows = append(rows, strings.Split(line, ","))
	}
	lines = lines[:1]
	for _, row := range change(rows) {
		lines = append(lines, strings.Join(row, ","))
	}
	require.NoError(t, os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o600))
}

func TestFindingsNameTheFilesOnAClusterToo(t *testing.T) {
	spec := writeStudy(t, testkit.Design{Rows: []int{60, 90, 80}})
	spec.Missing = prepare.MissingDrop
	var target [][]string
	edit(t, "site0.csv", func(rows [][]string) [][]string {
		for _, row := range rows {
			target = append(target, append(append(append([]string{}, row[1:12]...), row[0]), row[12]))
		}
		return rows
	})
	edit(t, "site1.csv", func(rows [][]string) [][]string {
		rows[0][0], rows[4][1] = "NA", "-999"
		return append(rows, target...)
	})
	edit(t, "site2.csv", func(rows [][]string) [][]string {
		for _, row := range rows {
			row[0] += "e3"
		}
		return rows
	})
	for _, spec.Shape = range shapes {
		want, got := fitBothWays(t, spec, core.Options{}, nil)
		testkit.AssertClose(t, want.Model, got.Model, 1e-6)
		assert.Equal(t, want.Warnings, got.Warnings)
		require.Len(t, got.Warnings, 3)
		assert.Contains(t, got.Warnings[0], `site1.csv, row 5 (line 6), column "f2": -999`)
		assert.Contains(t, got.Warnings[1], `site1.csv, row 91 (line 92): the first of 60 copies`)
		assert.Contains(t, got.Warnings[2], `site2.csv, column "f2": its values are about 1000 times`)
		assert.Equal(t, 88, got.Datasets[1].Rows)
	}
	spec.Shape = core.Shape{}
	want, got := fitBothWays(t, spec, core.Options{NoCheck: true, Lambda: core.Fixed(0.1), LambdaQ: core.Fixed(0.1), Tau: core.Fixed(1)}, nil)
	assert.Equal(t, want.Warnings, got.Warnings)
	assert.Regexp(t, "-999 .* kept.* 60 copies.* kept.* used as they are", got.Warnings)
	assert.Equal(t, 149, got.Datasets[1].Rows)
}
