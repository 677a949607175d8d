package main

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/simulate"
)

func TestShardsMergeToTheSameTable(t *testing.T) {
	t.Chdir(t.TempDir())
	all := tables
	t.Cleanup(func() { tables = all })
	tables = []table{{
		name: "small", title: "Small", show: []string{"before", "error", "TPR"},
		cases: designs([]string{"ho-s"}, simulate.Config{Features: 40, TargetRows: 100, SourceRows: 100, Useful: 1, Harmful: 1}, nil),
		arms:  []arm{oraclePool, starred(core.MethodTN)},
	}}
	output := func(args string) string {
		var out strings.Builder
		require.NoError(t, run(t.Context(), strings.Fields(args), &out))
		return out.String()
	}
	for path, shard := range map[string]string{"a": "0/2", "b": "1/2", "empty": "3/4"} {
		require.NoError(t, os.WriteFile(path, []byte(output("--draws 3 --shard "+shard+" small")), 0o600))
	}
	whole := output("--draws 3 small")
	assert.Regexp(t, `(?s)^Small; 3 draws.*\| tn / ★ \| [\d.]+ / [\d.]+ \([\d.]+, [\d.]+\) \|`, whole)
	assert.Equal(t, whole, output("--merge b empty a"))

	tables[0].most = []float64{0.01}
	require.ErrorContains(t, run(t.Context(), []string{"--merge", "a"}, new(strings.Builder)), "above 0.01")

	require.NoError(t, os.WriteFile("cut", []byte("[{"), 0o600))
	for args, says := range map[string]string{
		"--merge a a": "both have", "--merge a cut": "not a finished shard", "--merge": "needs", "--shard 2/2": "i/n", "large": "unknown name",
	} {
		assert.ErrorContains(t, run(t.Context(), strings.Fields(args), new(strings.Builder)), says)
	}
}

// This is the table families in small.
func TestCoxAndMultinomialGainFromTheUsefulSources(t *testing.T) {
	for _, family := range []glm.Family{glm.Cox, glm.Multinomial} {
		config := simulate.Config{Family: family, Features: 40, TargetRows: 150, SourceRows: 200, Useful: 2, Harmful: 2}
		small := table{arms: []arm{target, plain(core.MethodPool), byDefault}}
		mean := map[string]float64{}
		const draws = 2
		for seed := range uint64(draws) {
			records, err := small.measure(t.Context(), designs([]string{"ho-s"}, config, nil)[0], seed)
			require.NoError(t, err)
			for _, r := range records {
				for name, value := range r.Values {
					mean[r.Arm+" "+name] += value / draws
				}
			}
		}
		assert.Less(t, mean["default error"], min(mean["target error"], mean["pool error"]), family)
		assert.GreaterOrEqual(t, min(mean["default TPR"], mean["default TNR"]), 0.75, family)
	}
}
