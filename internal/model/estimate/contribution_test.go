package estimate_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestContributionsAreAboutWhatANewFitWouldLose(t *testing.T) {
	for _, shape := range []core.Shape{{}, {Rows: 5, Cols: 6}} {
		n, s := normOf(shape), testkit.Design{Features: 30, Rows: []int{40, 400, 15, 100}}.Draw()
		plain := n.Must(t, s)
		assert.Nil(t, plain.Datasets[1].Contribution)
		assert.InDelta(t, plain.Validation.TargetAlone.Mean-plain.Validation.Final.Mean, plain.Validation.Gain.Mean, 1e-12)

		s.Options.Contributions = true
		m := n.Must(t, s)
		assert.Equal(t, plain.Coef, m.Coef)
		assert.Equal(t, plain.Validation, m.Validation)
		assert.Nil(t, m.Datasets[3].Contribution, "of the harmful source")
		large, small := m.Datasets[1].Contribution, m.Datasets[2].Contribution
		require.NotNil(t, large)
		require.NotNil(t, small)
		assert.Greater(t, large.Mean, small.Mean+small.StdErr)

		s.Options.Contributions, s.Options.Use = false, []string{"source2", "source3"}
		without := n.Must(t, s)
		assert.InDelta(t, without.Validation.Final.Mean-m.Validation.Final.Mean, large.Mean, large.StdErr)
	}
}

func TestALoneSourceContributesTheWholeGain(t *testing.T) {
	m := normOf(core.Shape{}).Must(t, testkit.Design{Rows: []int{30, 300}}.Draw())
	assert.Equal(t, m.Validation.Gain, m.Datasets[1].Contribution)
	assert.Positive(t, m.Validation.Gain.Mean)
	assert.Positive(t, m.Validation.Gain.StdErr)
}
