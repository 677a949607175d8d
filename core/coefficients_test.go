package core

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The features' names alone pay for 768 datasets, whose lists would take over 150 MB. So this model
// is written without names, and its warning sets the size of the file.
func TestWriterListsAllWhereTheLoaderWouldRefuse(t *testing.T) {
	const features, datasets = longestList + 1, 2
	coef := make([]float64, features)
	coef[7] = 0.5
	m := Model{
		Method: MethodTN, Refinement: RefineNone, Coef: coef, Warnings: []string{""},
		Datasets: []DatasetFit{{Name: "target", Coef: coef}, {Name: "source", Coef: coef}},
	}
	bare, err := json.Marshal(m.file(compress))
	require.NoError(t, err)
	write := func(sparseBytes int) string {
		m.Warnings[0] = strings.Repeat("x", sparseBytes-len(bare))
		data, err := json.Marshal(m)
		require.NoError(t, err)
		assert.False(t, expandsTooFar(features, datasets, len(data)), "the loader would refuse it")
		return string(data)
	}

	const fewestBytes = (features*datasets + maxExpansion - 1) / maxExpansion
	assert.Equal(t, 1+datasets, strings.Count(write(fewestBytes), `"index"`))
	listed := write(fewestBytes - 1)
	assert.Zero(t, strings.Count(listed, `"index"`))

	named := strings.Replace(listed, `"features":null`, `"features":[""`+strings.Repeat(`,""`, features-1)+"]", 1)
	var read Model
	require.NoError(t, json.Unmarshal([]byte(named), &read))
	assert.Equal(t, m.Coef, read.Coef)
	assert.Equal(t, m.Datasets, read.Datasets)
}
