package sparse_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/sparse"
)

var fit = testkit.Fit(sparse.Fit)

// tunedAndFixed runs a subtest with the parameters left to be tuned, and another with them fixed.
func tunedAndFixed(t *testing.T, s testkit.Case, test func(t *testing.T, s testkit.Case)) {
	t.Run("tuned", func(t *testing.T) { test(t, s.Clone()) })
	t.Run("fixed", func(t *testing.T) { test(t, s.Clone().Fixed(0.04, 0.03, 3)) })
}

func TestMatchesIndependentSolver(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		testkit.CheckFixture(t, fit, fmt.Sprintf("testdata/fused-%s.json", family), 1e-7)
	})
}

func TestMatchesGlmnet(t *testing.T) {
	for _, name := range []string{"gaussian", "binomial", "poisson", "cox", "multinomial-2", "multinomial-3", "multinomial-4"} {
		t.Run(name, func(t *testing.T) { testkit.CheckFixture(t, fit, "testdata/glmnet-"+name+".json", 1e-7) })
	}
}

func TestMatchesCoxph(t *testing.T) { testkit.CheckFixture(t, fit, "testdata/coxph.json", 1e-7) }

func TestBackendsAgree(t *testing.T) {
	studies := map[string]testkit.Case{}
	for _, family := range testkit.Families {
		for shape, design := range map[string]testkit.Design{
			"long": {Family: family, Features: 30, Rows: []int{100, 150, 150, 150}},
			"wide": {Family: family, Features: 200, Density: 0.4},
		} {
			for _, refine := range []core.Refinement{core.RefineAuto, core.RefineFineTune, core.RefineReweight} {
				design.Seed++
				s := design.Draw()
				s.Options.Refine = refine
				studies[fmt.Sprint(family, " ", shape, " ", refine)] = s
				if refine == core.RefineAuto {
					studies[fmt.Sprint(family, " ", shape, " sparse")] = s.Sparse()
				}
			}
		}
	}
	for _, family := range testkit.Coupled {
		s := testkit.Design{Family: family}.Draw()
		studies[family.String()], studies[family.String()+" sparse"] = s, s.Sparse()
	}
	testkit.CompareBackends(t, fit, studies)
}

func TestContract(t *testing.T) {
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family, Features: 40}.Quick().Draw()
		fixed := s.Fixed(0.03, 0.02, math.Inf(1))
		t.Run("threads", func(t *testing.T) {
			s.EachStorage(t, func(t *testing.T, s testkit.Case) { testkit.CheckThreads(t, fit, s) })
		})
		t.Run("progress", func(t *testing.T) {
			tunedAndFixed(t, s, func(t *testing.T, s testkit.Case) { testkit.CheckProgress(t, fit, s) })
		})
		t.Run("cancellation", func(t *testing.T) {
			tunedAndFixed(t, s, func(t *testing.T, s testkit.Case) { testkit.CheckCancellation(t, fit, s) })
		})
		t.Run("panics", func(t *testing.T) { testkit.CheckPanics(t, fit, s) })
		t.Run("iteration limit", func(t *testing.T) { testkit.CheckIterationLimit(t, fit, fixed) })
		t.Run("integer weights", func(t *testing.T) { testkit.CheckIntegerWeights(t, fit, fixed, 1e-8) })
		t.Run("bad data", func(t *testing.T) { testkit.CheckBadData(t, fit, s) })
		t.Run("bad options", func(t *testing.T) { testkit.CheckBadOptions(t, fit, s) })
		t.Run("data unchanged", func(t *testing.T) {
			s := s.Clone()
			for _, v := range variations {
				if v.name == "weights" || v.name == "offsets" || v.name == "alpha" || v.name == "penalty factors" {
					v.apply(&s)
				}
			}
			s.MapColumn(0, 5, func(v float64) float64 { return v + 1e6 })
			testkit.CheckDataUnchanged(t, fit, s)
		})
	})
}

func TestStorageDoesNotMatter(t *testing.T) {
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		tunedAndFixed(t, testkit.Design{Family: family, Features: 30}.Quick().Draw(), func(t *testing.T, s testkit.Case) {
			want := fit.Must(t, s)
			testkit.AssertClose(t, want, fit.Must(t, s.Sparse()), 1e-8)

			rows, cols := s.X(0).Dims()
			frame := mat.NewDense(rows+2, cols+3, nil)
			frame.Apply(func(int, int, float64) float64 { return math.NaN() }, frame)
			view := frame.Slice(1, rows+1, 2, cols+2).(*mat.Dense)
			view.Copy(s.X(0))
			s.Data[0].X, s.Data[1].X, s.Data[2].X = view, testkit.Compress(s.X(1)), mat.DenseCopyOf(s.X(2).T()).T()
			testkit.AssertClose(t, want, fit.Must(t, s), 1e-8)
		})
	})
}

func TestModelDescribesItsInput(t *testing.T) {
	s := testkit.Design{Family: glm.Poisson, Features: 2}.Draw().Fixed(0.04, 0.03, 0.8)
	s.Data[2].Name, s.Options.Features = "drama", []string{"age", "dose"}
	s.Data[0].Offset = make([]float64, len(s.Data[0].Y))
	m := fit.Must(t, s)
	s.Options.Features[0] = "changed later"
	assert.Equal(t, []string{"age", "dose"}, m.Features)
	assert.Equal(t, glm.Poisson, m.Family)
	assert.True(t, m.HasOffset)
	assert.Equal(t, []float64{0.04, 0.03, 0.8}, []float64{m.Lambda, m.LambdaQ, m.Tau})
	assert.Equal(t, core.RefineNone, m.Refinement)
	assert.Nil(t, m.Validation)
	assert.LessOrEqual(t, m.Optimality, 1e-10)
	for k, name := range []string{"target", "source1", "drama", "source3"} {
		assert.Equal(t, name, m.Datasets[k].Name)
		assert.Len(t, s.Data[k].Y, m.Datasets[k].Rows)
	}
}

func TestErrorsUseTheGivenNames(t *testing.T) {
	s := testkit.Design{Features: 2}.Draw()
	s.Data[2].Name, s.Options.Features = "drama", []string{"age", "dose"}
	s.X(2).Set(6, 1, math.NaN())
	_, err := fit.Try(t.Context(), s)
	require.EqualError(t, err, `dataset "drama", row 7, column "dose": NaN is not a finite number`)

	for _, factor := range []float64{-1, math.NaN(), math.Inf(1)} {
		s.Options.PenaltyFactors = []float64{1, factor}
		_, err = fit.Try(t.Context(), s)
		require.ErrorContains(t, err, `penalty factor of "dose"`)
	}
}
