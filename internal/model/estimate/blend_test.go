package estimate_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// denseDesign has a signal in all of its features.
func denseDesign(family glm.Family, features int, seed uint64) testkit.Design {
	coef := testkit.Uniform(testkit.Rand(seed), features, -1, 1)
	floats.Scale(map[glm.Family]float64{glm.Gaussian: 1, glm.Binomial: 2, glm.Poisson: 0.7}[family]/floats.Norm(coef, 2), coef)
	return testkit.Design{Family: family, Seed: seed, Coef: coef, Rows: []int{60, 120, 120}}
}

func TestBlendHelpsWithADenseSignal(t *testing.T) {
	l1 := normOf(core.Shape{})
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		var blended, plain float64
		for seed := range uint64(4) {
			d := denseDesign(family, 80, seed)
			s := d.Draw()
			blended += floats.Distance(l1.Must(t, s).Coef, d.Truth(), 2)
			s.Options.Refine = core.RefineNone
			plain += floats.Distance(l1.Must(t, s).Coef, d.Truth(), 2)
		}
		assert.Less(t, blended, plain)
	})
}

func TestProjectionPredictsAsTheBlendDoes(t *testing.T) {
	for _, shape := range []core.Shape{{}, {Rows: 6, Cols: 8}} {
		n, d := normOf(shape), testkit.Design{Features: 48, Rows: []int{80, 200, 200}}
		s := d.Draw()
		s.Options.Refine = core.RefineBlend
		projected := n.optimal(t, s)
		s.Options.Dense = true
		dense := n.optimal(t, s)
		assert.Equal(t, projected.Datasets, dense.Datasets)
		require.Equal(t, core.RefineBlend, projected.Refinement)
		require.Positive(t, dense.Refined.RidgeShare)
		assert.NotContains(t, dense.Coef, 0.0)
		if n.isNuclear() {
			assert.Less(t, projected.Factors.Rank(), dense.Factors.Rank())
		} else {
			assert.Less(t, floats.Count(func(c float64) bool { return c != 0 }, projected.Coef), 30)
		}
		fresh := testkit.Matrix(testkit.Rand(9), 500, 48, 0.7)
		change := floats.SubTo(make([]float64, 500), predict(t, projected, fresh), predict(t, dense, fresh))
		assert.Less(t, stat.MomentAbout(2, change, 0, nil), 0.003*dense.Validation.Final.Mean)
	}
}

func TestBlendHeedsPenaltyFactors(t *testing.T) {
	s := denseDesign(glm.Gaussian, 20, 1).Draw()
	s.Options.Refine, s.Options.PenaltyFactors = core.RefineBlend, testkit.Uniform(testkit.Rand(1), 20, 0.5, 2)
	mapColumn(s, 1, func(v float64) float64 { return v * v }) // which leaves it next to no effect
	s.Options.PenaltyFactors[0], s.Options.PenaltyFactors[1] = 1e10, 0
	m := normOf(core.Shape{}).Must(t, s)
	assert.Zero(t, m.Coef[0])
	assert.NotZero(t, m.Coef[1])
}

// Beyond 200 features the sources' fit is iterative, and round-off must not steer it.
func TestBlendOfManyFeaturesIsReproducible(t *testing.T) {
	l1, models := normOf(core.Shape{}), map[string]*core.Model{}
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := denseDesign(family, 220, 1).Draw()
		s.Options.Refine, s.Options.Tau = core.RefineBlend, core.Fixed(inf)
		s.Data[1].Weights, s.Data[2].Offset = testkit.Uniform(testkit.Rand(1), 120, 0, 2), testkit.Uniform(testkit.Rand(2), 120, -0.3, 0.3)
		models[t.Name()] = l1.Must(t, s)
		testkit.AssertClose(t, models[t.Name()], l1.Must(t, s.Sparse()), 1e-6)
	})
	testkit.EachOnBothBackends(t, models, func(t *testing.T, _ string, want, got *core.Model) { testkit.AssertClose(t, want, got, 1e-6) })
}

func TestGivenPenaltyIsNotBlendedAway(t *testing.T) {
	s, l1 := denseDesign(glm.Gaussian, 20, 1).Draw(), normOf(core.Shape{})
	s.Options.Lambda = core.Fixed(50)
	assert.NotEqual(t, core.RefineBlend, l1.Must(t, s).Refinement)
	s.Options.Dense, s.Options.Refine = true, core.RefineNone
	_, err := l1.Try(t.Context(), s)
	assert.ErrorContains(t, err, "no blend")
}
