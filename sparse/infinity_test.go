package sparse_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// A rejected source pays λq·τ, which makes the objective infinite here. The model must still save.
func TestPoolingWithARejectedSource(t *testing.T) {
	m := fit.Must(t, testkit.Design{}.Draw().Fixed(0.05, math.Inf(1), 3))
	assert.Equal(t, []int{1, 2}, testkit.Selected(m))
	assert.Equal(t, m.Coef, m.Datasets[1].Coef)
	assert.Equal(t, m.Coef, m.Datasets[2].Coef)
}

func TestZeroAndInfinityAreNotTuned(t *testing.T) {
	inf := core.Fixed(math.Inf(1))
	with := func(o core.Options) *core.Model {
		s := testkit.Design{}.Draw()
		s.Options = o
		return fit.Must(t, s)
	}
	assert.Zero(t, with(core.Options{Lambda: core.Fixed(0)}).Lambda)
	assert.Zero(t, with(core.Options{LambdaQ: core.Fixed(0)}).LambdaQ)
	assert.Empty(t, testkit.Selected(with(core.Options{Tau: core.Fixed(0)})))
	assert.Equal(t, []int{1, 2, 3}, testkit.Selected(with(core.Options{Tau: inf})))

	pooled := with(core.Options{LambdaQ: inf})
	assert.Equal(t, []int{1, 2}, testkit.Selected(pooled))
	assert.Equal(t, pooled.Datasets[0].Coef, pooled.Datasets[1].Coef)
}
