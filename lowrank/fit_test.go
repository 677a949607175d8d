package lowrank_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestMatchesIndependentSolver(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		for name, shape := range map[string]core.Shape{"long": {Rows: 4, Cols: 3}, "wide": {Rows: 4, Cols: 6}} {
			t.Run(name, func(t *testing.T) {
				testkit.CheckFixture(t, fitOf(shape), fmt.Sprintf("testdata/%s-%s.json", name, family), 1e-6)
			})
		}
	})
}

func TestBackendsAgree(t *testing.T) { compareBackends(t, core.Shape{Rows: 5, Cols: 4}, nil) }

func TestBackendsAgreeOnFewRows(t *testing.T) {
	compareBackends(t, core.Shape{Rows: 6, Cols: 8}, []int{40, 45, 45, 45})
}

func compareBackends(t *testing.T, shape core.Shape, rows []int) {
	studies := map[string]testkit.Case{}
	for _, family := range testkit.Families {
		d := design(family, shape)
		d.Rows = rows
		for _, refine := range []core.Refinement{core.RefineAuto, core.RefineFineTune} {
			d.Seed++
			s := d.Draw()
			s.Options.Refine = refine
			studies[fmt.Sprint(family, " ", refine)] = s
		}
	}
	for _, family := range testkit.Coupled {
		if rows == nil {
			studies[family.String()] = design(family, shape).Quick().Draw()
		}
	}
	testkit.CompareBackends(t, fitOf(shape), studies)
}

func TestContract(t *testing.T) {
	fit := fitOf(small)
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		s := design(family, small).Quick().Draw()
		fixed := s.Fixed(0.05, 0.03, inf)
		if slices.Contains(testkit.Coupled, family) {
			s.Options.Folds = 2
		}
		t.Run("threads", func(t *testing.T) { testkit.CheckThreads(t, fit, s) })
		t.Run("threads within a solve", func(t *testing.T) {
			shape := core.Shape{Rows: 32, Cols: 8}
			testkit.CheckThreads(t, fitOf(shape), design(family, shape).Quick().Draw().Fixed(0.2, 0.1, inf))
		})
		t.Run("progress", func(t *testing.T) { testkit.CheckProgress(t, fit, s) })
		t.Run("cancellation", func(t *testing.T) { testkit.CheckCancellation(t, fit, fixed) })
		t.Run("panics", func(t *testing.T) { testkit.CheckPanics(t, fit, s) })
		t.Run("iteration limit", func(t *testing.T) { testkit.CheckIterationLimit(t, fit, fixed) })
		t.Run("integer weights", func(t *testing.T) { testkit.CheckIntegerWeights(t, fit, fixed, 1e-6) })
		t.Run("bad data", func(t *testing.T) { testkit.CheckBadData(t, fit, s) })
		t.Run("bad options", func(t *testing.T) { testkit.CheckBadOptions(t, fit, s) })
		t.Run("data unchanged", func(t *testing.T) {
			s := fixed.Clone()
			addWeightsAndOffsets(s)
			s.MapColumn(0, 7, func(v float64) float64 { return v + 1e6 })
			testkit.CheckDataUnchanged(t, fit, s)
		})
	})
	t.Run("cancellation while tuning", func(t *testing.T) {
		testkit.CheckCancellation(t, fit, design(glm.Gaussian, small).Draw())
	})
}

func TestStorageDoesNotMatter(t *testing.T) {
	eachCase(t, func(t *testing.T, shape core.Shape, s testkit.Case) {
		s = s.Fixed(0.1, 0.05, inf)
		addWeightsAndOffsets(s)
		testkit.AssertClose(t, fitOf(shape).Must(t, s), fitOf(shape).Must(t, s.Sparse()), 1e-6)
	})
}

func TestTuningSelectsTheUsefulSources(t *testing.T) {
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		d := design(family, core.Shape{Rows: 5, Cols: 4})
		d.Rows = []int{80, 300, 300, 300}
		s, fit := d.Draw(), fitOf(core.Shape{Rows: 5, Cols: 4})
		m := fit.Must(t, s)
		assert.Equal(t, []int{1, 2}, testkit.Selected(m))
		s.Data = s.Data[:1]
		assert.Less(t, d.Error(m), d.Error(fit.Must(t, s)))
	})
}

func TestFactorsRebuildCoef(t *testing.T) {
	eachCase(t, func(t *testing.T, shape core.Shape, s testkit.Case) {
		m := fitOf(shape).Must(t, s.Fixed(0.08, 0.1, 2))
		f, coef := m.Factors, m.Coef
		if m.Classes != nil {
			f, coef = m.Classes[1].Factors, m.Classes[1].Coef
		}
		assert.Equal(t, shape, m.Shape)
		require.Positive(t, f.Rank())
		assert.IsDecreasing(t, f.SingularValues)
		sum := mat.NewDense(shape.Rows, shape.Cols, nil)
		for r, value := range f.SingularValues {
			sum.RankOne(sum, value, mat.NewVecDense(shape.Rows, f.Left[r]), mat.NewVecDense(shape.Cols, f.Right[r]))
			assert.Greater(t, floats.Max(f.Left[r]), -floats.Min(f.Left[r]))
			assert.InDeltaSlice(t, []float64{1, 1}, []float64{floats.Norm(f.Left[r], 2), floats.Norm(f.Right[r], 2)}, 1e-12)
		}
		assert.InDeltaSlice(t, coef, sum.RawMatrix().Data, 1e-12)
	})
}

func TestModelFileRoundTrip(t *testing.T) {
	for _, lambda := range []float64{0.1, 100} {
		m := fitOf(small).Must(t, design(glm.Poisson, small).Draw().Fixed(lambda, 0.05, inf))
		text, err := json.Marshal(m)
		require.NoError(t, err)
		var back core.Model
		require.NoError(t, json.Unmarshal(text, &back))
		assert.Equal(t, *m, back)
	}
}

func TestShapeMustMatchTheColumns(t *testing.T) {
	s := design(glm.Gaussian, small).Draw()
	_, err := fitOf(core.Shape{Rows: 5, Cols: 3}).Try(t.Context(), s)
	require.ErrorContains(t, err, "5x3 has 15 entries, but there are 12 features")
	for _, shape := range []core.Shape{{}, {Rows: -4, Cols: -3}} {
		_, err = fitOf(shape).Try(t.Context(), s)
		require.ErrorContains(t, err, "no entries")
	}
}
