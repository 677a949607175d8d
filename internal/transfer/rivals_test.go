package transfer_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestTargetIgnoresTheSources(t *testing.T) {
	eachCase(t, func(t *testing.T, n norm, s testkit.Case) {
		s.Options.NoStandardize = true
		got := n.Must(t, with(s, core.MethodTarget, ""))
		assert.Empty(t, testkit.Selected(got))
		s.Data, s.Options.Lambda = s.Data[:1], core.Fixed(got.Lambda)
		want := n.Must(t, s)
		assert.InDeltaSlice(t, want.Coef, got.Coef, n.tol)
		assert.InEpsilon(t, want.Objective, got.Objective, n.tol)
	})
}

func TestPoolFitsTheStackedRows(t *testing.T) {
	eachCase(t, func(t *testing.T, n norm, s testkit.Case) {
		s.Data, s.Options.NoIntercept, s.Options.NoStandardize = s.Data[:3], true, true
		var x, y []float64
		for k, d := range s.Data {
			x, y = append(x, s.X(k).RawMatrix().Data...), append(y, d.Y...)
		}
		stacked := testkit.Case{Data: []core.Dataset{{X: mat.NewDense(len(y), 6, x), Y: y}}, Options: s.Options}
		for _, s.Options.ValidateAllRows = range []bool{false, true} {
			got := n.Must(t, with(s, core.MethodPool, ""))
			stacked.Options.Lambda = core.Fixed(got.Lambda)
			want := n.Must(t, stacked)
			assert.Greater(t, want.Coef[0], 0.2)
			assert.InDeltaSlice(t, want.Coef, got.Coef, n.tol)
			assert.InEpsilon(t, want.Objective, got.Objective, n.tol)
			assert.Equal(t, []float64{math.Inf(1), math.Inf(1)}, []float64{got.LambdaQ, got.Tau})
		}
	})
}

func TestTransFusionIsTheWeightedMean(t *testing.T) {
	eachCase(t, func(t *testing.T, n norm, s testkit.Case) {
		s.Data[2].Weights = slices.Repeat([]float64{2}, 200)
		got := n.Must(t, with(s, core.MethodTransFusion, ""))
		fused := n.Must(t, s.Fixed(got.Lambda, got.LambdaQ, math.Inf(1)))
		want := make([]float64, 6)
		for k, size := range []float64{300, 240, 400, 600} {
			floats.AddScaled(want, size/1540, fused.Datasets[k].Coef)
		}
		assert.InDeltaSlice(t, want, got.Coef, n.tol)
		assert.InDelta(t, 0, floats.Sum(residuals(t, got, s.Data[0])), 1e-6, "the intercept is the target's best")
	})
}

func residuals(t *testing.T, m *core.Model, d core.Dataset) []float64 {
	t.Helper()
	mean, err := m.Predict(d.X)
	require.NoError(t, err)
	return floats.SubTo(mean, d.Y, mean)
}

func TestDetectionPoolsTheUsefulSources(t *testing.T) {
	eachCase(t, func(t *testing.T, n norm, s testkit.Case) {
		s.Options.NoStandardize = true
		useful := s
		useful.Options.Use = []string{"source1", "source2"}
		for method, refine := range map[core.Method]core.Refinement{core.MethodDetect: core.RefineNone, core.MethodGLMTrans: core.RefineFineTune} {
			got := n.Must(t, with(s, method, ""))
			require.Equal(t, []int{1, 2}, testkit.Selected(got), method)
			assert.Equal(t, refine, got.Refinement)
			assert.InDeltaSlice(t, n.Must(t, with(useful, core.MethodPool, refine)).Coef, got.Coef, n.tol, method)
		}
	})
}

func TestMixesWithstandAHarmfulSource(t *testing.T) {
	eachCase(t, func(t *testing.T, n norm, s testkit.Case) {
		truth := testkit.Design{Family: s.Options.Family, Features: 6}.Truth()
		blind := floats.Distance(truth, n.Must(t, with(s, core.MethodPool, "")).Coef, 2)
		for _, method := range []core.Method{core.MethodAggregate, core.MethodTransLasso} {
			assert.Less(t, floats.Distance(truth, n.Must(t, with(s, method, "")).Coef, 2), blind, method)
		}
	})
}

// The correction δ is a penalized fit of the target, so the loss's gradient g is opposite to a
// subgradient of R at δ: ⟨−g, δ⟩ = R*(g)·R(δ), where R* is the dual norm.
func TestFineTuningAddsAPenalizedFitOfTheTarget(t *testing.T) {
	eachCase(t, func(t *testing.T, n norm, s testkit.Case) {
		components := func(v []float64) []float64 {
			if n.tol == l1.tol {
				return v
			}
			var svd mat.SVD
			require.True(t, svd.Factorize(mat.NewDense(3, 2, v), mat.SVDNone))
			return svd.Values(nil)
		}
		s.Options.NoStandardize, s.Options.Lambda = true, core.Fixed(0.2) // which leaves much to correct
		eachRival(t, s, func(t *testing.T, s testkit.Case) {
			plain, tuned := n.Must(t, with(s, s.Options.Method, core.RefineNone)), n.Must(t, with(s, s.Options.Method, core.RefineFineTune))
			assert.Equal(t, plain.Datasets, tuned.Datasets)
			delta, pull := floats.SubTo(make([]float64, 6), tuned.Coef, plain.Coef), make([]float64, 6)
			r := residuals(t, tuned, s.Data[0])
			mat.NewVecDense(6, pull).MulVec(s.X(0).T(), mat.NewVecDense(len(r), r))
			assert.InDelta(t, 0, floats.Sum(r), 1e-5)
			assert.InDelta(t, floats.Norm(components(pull), math.Inf(1))*floats.Norm(components(delta), 1), floats.Dot(pull, delta), 100*n.tol)
			if s.Options.Method != core.MethodTransLasso { // whose candidates are corrected already
				assert.Greater(t, floats.Norm(delta, 2), 0.05)
			}
		})
	})
}

func TestUseEqualsGivingOnlyThoseSources(t *testing.T) {
	eachCase(t, func(t *testing.T, n norm, s testkit.Case) {
		s.Data[2].Name = "chosen"
		for _, s.Options.Method = range core.Methods() {
			named, given := s, s
			named.Options.Use, given.Data = []string{"chosen"}, []core.Dataset{s.Data[0], s.Data[2]}
			want, got := n.Must(t, given), n.Must(t, named)
			assert.NotEmpty(t, got.Datasets[1].LeftOut)
			got.Datasets, got.Options.Use = []core.DatasetFit{got.Datasets[0], got.Datasets[2]}, nil
			assert.Equal(t, want, got, s.Options.Method)
		}
	})
}

func TestRivalsFitTinyTargets(t *testing.T) {
	eachCase(t, func(t *testing.T, n norm, s testkit.Case) {
		s.Data = s.Data[:2]
		for refine, y := range map[core.Refinement][]float64{core.RefineNone: {0, 1}, core.RefineFineTune: {0, 1, 0, 0, 1}} {
			s.Data[0] = core.Dataset{X: testkit.Matrix(testkit.Rand(1), len(y), 6, 1), Y: y}
			eachRival(t, s, func(t *testing.T, s testkit.Case) {
				s.Options.Refine = refine
				assert.Equal(t, s.Options.Method, n.Must(t, s).Method)
			})
		}
	})
}

func TestRivalsKeepTheContract(t *testing.T) {
	s := testkit.Design{Features: 6, Rows: []int{100, 40, 40}}.Draw()
	eachRival(t, s, func(t *testing.T, s testkit.Case) {
		s.Options.Refine = core.RefineFineTune
		testkit.CheckThreads(t, l1.Fit, s)
		testkit.CheckThreads(t, nuclear.Fit, s)
		testkit.CheckProgress(t, l1.Fit, s)
		testkit.CheckCancellation(t, l1.Fit, s)
		testkit.CheckDataUnchanged(t, l1.Fit, s)
		testkit.AssertClose(t, l1.Must(t, s), l1.Must(t, s.Sparse()), l1.tol)
	})
}

// Comparisons of methods hold rows out by giving them no weight.
func TestRowsWithoutWeightDoNotAffectAnyMethod(t *testing.T) {
	eachCase(t, func(t *testing.T, n norm, s testkit.Case) {
		s.Data = s.Data[:2]
		s.Data[0].Weights = slices.Concat(make([]float64, 20), slices.Repeat([]float64{1}, 280))
		spoilt := s.Clone()
		for i := range 20 {
			spoilt.Data[0].Y[i] = 1
			floats.Scale(-3, spoilt.X(0).RawRowView(i))
		}
		for _, method := range core.Methods() {
			assert.InDeltaSlice(t, n.Must(t, with(s, method, "")).Coef, n.Must(t, with(spoilt, method, "")).Coef, n.tol, method)
		}
	})
}
