package transfer

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/lasso"
	"github.com/kindred/kindred/internal/sys/matrix"
)

func TestBlockOfSparseAndDenseDatasetsMatchesTheProducts(t *testing.T) {
	const p = 30
	data := testkit.Design{Features: p, Density: 0.08}.Draw().Data
	data[2] = testkit.Design{Features: p}.Draw().Data[2]
	data[1].Weights = testkit.Uniform(testkit.Rand(1), len(data[1].Y), 0.5, 3)
	for _, options := range []core.Options{{}, {NoIntercept: true}} {
		study, err := problem.NewStudy(t.Context(), problem.Inputs(data[0], data[1:]...), options, lasso.Norm{})
		require.NoError(t, err)
		m, unit := pooledMetric{newEngine(t.Context(), study)}, make([]float64, p)
		unit[1] = 1
		for _, features := range []problem.Features{nil, {0, 1, 7, 29}} {
			assert.InDeltaSlice(t, features.Of(m.Times(unit)), matrix.Row(m.Block(features), 1), 1e-12)
		}
	}
}
