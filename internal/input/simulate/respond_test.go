package simulate

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

func TestTimesHaveTheHazardOfTheTruth(t *testing.T) {
	const rows = 5000
	study, err := Draw(Config{Design: "ho-s", Family: glm.Cox, Features: 20, TargetRows: rows, Useful: None, Harmful: None})
	require.NoError(t, err)
	hazard := 0.0 // whose sum up to each row's time is the expected number of events
	for i, time := range study.Target.Y {
		hazard += time * math.Exp(floats.Dot(mat.Row(nil, i, study.Target.X), study.Coef))
	}
	events := floats.Sum(study.Target.Events)
	assert.InEpsilon(t, events, hazard, 0.05)
	assert.InDelta(t, 0.7, events/rows, 0.03)
}

func TestClassesHaveTheProbabilitiesOfTheTruth(t *testing.T) {
	for _, config := range []Config{{Design: "ho-s", Features: 12}, {Design: "trace-logit", Shape: core.Shape{Rows: 4, Cols: 3}}} {
		config.Family, config.TargetRows, config.Useful, config.Harmful = glm.Multinomial, 5000, None, None
		study, err := Draw(config)
		require.NoError(t, err)
		model := &core.Model{Family: glm.Multinomial, Features: make([]string, 12), Datasets: make([]core.DatasetFit, 1)}
		for coef := range slices.Chunk(slices.Clone(study.Coef), 12) {
			coef[3] += 7 // in every class, so that it changes nothing
			model.Classes = append(model.Classes, core.Class{Coef: coef})
		}
		p, err := model.Probabilities(study.Target.X)
		require.NoError(t, err)
		var observed, expected float64
		for i, y := range study.Target.Y {
			observed, expected = observed+p.At(i, int(y)), expected+floats.Dot(p.RawRowView(i), p.RawRowView(i))
		}
		assert.InEpsilon(t, expected, observed, 0.03)
		assert.Greater(t, observed/5000, 0.4, "the classes differ")

		dir := t.TempDir()
		_, err = study.Save(t.Context(), dir)
		require.NoError(t, err)
		_, err = ReadTruth(filepath.Join(dir, "truth.json"), study.Target, nil, 0)
		require.ErrorContains(t, err, "3 multinomial classes")
		truth, err := ReadTruth(filepath.Join(dir, "truth.json"), study.Target, nil, 3)
		require.NoError(t, err)
		model.Classes[1].Coef[0]++
		assert.InDelta(t, math.Sqrt(2.0/3), truth.Score(model).Error, 1e-12)
	}
}
