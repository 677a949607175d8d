package sparse_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/input/simulate"
)

// The whole target selects every source at this τ, and some fold does not.
func TestFoldsSelectOtherSourcesThanTheWhole(t *testing.T) {
	for _, seed := range []uint64{7, 22} {
		design := testkit.Design{Seed: seed, Features: 30}
		s := design.Draw()
		s.Options.Tau, s.Options.Threads = core.Fixed(2*floats.Norm(design.Truth(), 1)), 1
		require.NotPanics(t, func() { testkit.AssertOptimal(t, s, fit.Must(t, s)) })
	}
}

func TestDenseContrastsAreRejectedInSmallStudies(t *testing.T) {
	for _, design := range []string{"ho-d", "he-d"} {
		for seed := range uint64(4) {
			draw, err := simulate.Draw(simulate.Config{
				Design: design, Seed: seed, Features: 200, TargetRows: 120, SourceRows: 200, Useful: 3, Harmful: 2,
			})
			require.NoError(t, err)
			m := fit.Must(t, testkit.Case{Data: append([]core.Dataset{draw.Target}, draw.Sources...)})
			assert.Equal(t, []int{1, 2, 3}, testkit.Selected(m), "%s, seed %d", design, seed)
		}
	}
}

// With 60 rows and a weak signal the evidence is sometimes lacking, so this counts.
func TestOppositeSourceIsMostlyRejectedInSmallStudies(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		kept := 0
		for seed := range uint64(20) {
			s := testkit.Design{Family: family, Seed: seed, Features: 30}.Draw()
			s.Options.Refine = core.RefineNone
			if fit.Must(t, s).Datasets[3].Selected {
				kept++
			}
		}
		assert.LessOrEqual(t, kept, 2)
	})
}

func TestTargetMethodIgnoresTheSourcesScales(t *testing.T) {
	s := testkit.Design{}.Draw()
	s.MapColumn(1, 0, func(v float64) float64 { return 100 * v })
	s.Options.Method = core.MethodTarget
	got := fit.Must(t, s)
	s.Data = s.Data[:1]
	assert.Equal(t, fit.Must(t, s).Coef, got.Coef)
}
