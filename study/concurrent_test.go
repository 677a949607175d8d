package study

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Each fold of a comparison fills the gaps anew: the target's, and those of a source that has only the target's mean to go by.
func TestConcurrentFitsAndComparisonsShareTheData(t *testing.T) {
	drawn := testkit.Design{Features: 4, Rows: []int{30, 40}}.Draw().Fixed(0.05, 0.1, math.Inf(1))
	var inputs []Input
	for k, d := range drawn.Data {
		for i := 0; i < len(d.Y); i += 3 - 2*k {
			drawn.X(k).Set(i, 0, math.NaN())
		}
		inputs = append(inputs, Table{X: d.X, Columns: []Column{{Name: "y", Values: d.Y}}})
	}
	data, err := Read(t.Context(), Spec{Reading: Reading{Missing: "mean"}}, inputs...)
	require.NoError(t, err)
	snapshot := func() []any {
		target, sources := data.Datasets()
		return []any{mat.DenseCopyOf(target.X), mat.DenseCopyOf(sources[0].X), target.Weights}
	}
	run := func(job int) (any, error) {
		if job%2 == 0 {
			return data.Fit(t.Context(), drawn.Options)
		}
		comparison, err := data.Compare(t.Context(), drawn.Options, core.MethodTN)
		if err != nil {
			return nil, err
		}
		return comparison.Results[0].Loss, nil
	}

	before, alone, together := snapshot(), make([]any, 2), make([]any, 6)
	for job := range alone {
		alone[job], err = run(job)
		require.NoError(t, err)
	}
	require.NoError(t, parallel.NewPool(len(together)).Each(t.Context(), len(together), func(job int) (err error) {
		together[job], err = run(job)
		return err
	}))
	for job, got := range together {
		assert.Equal(t, alone[job%2], got)
	}
	assert.Equal(t, before, snapshot())
}
