package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
)

func TestEveryCaseDrawsResponsesOfItsFamily(t *testing.T) {
	for _, c := range smallCases() {
		study, err := draw(c.Config, c.family)
		require.NoError(t, err)
		assert.Len(t, study.Sources, 10)
		for _, y := range study.Sources[9].Y {
			require.NoError(t, c.family.Check(y))
		}
	}
}

func TestTallyCountsDifferences(t *testing.T) {
	fit := func(coef float64, selected bool) report {
		return report{Model: &core.Model{Coef: []float64{1, coef}, Datasets: []core.DatasetFit{{}, {Selected: selected}}}}
	}
	var got tally
	got.add(fit(0, true), fit(1e-5, true))
	got.add(fit(0, true), fit(0.5, true))
	got.add(fit(0, true), fit(0.25, false))
	assert.Equal(t, tally{sameSources: 2, agreeing: 1, worst: 0.5}, got)
}
