package compare

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/model/estimate"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/problem"
)

func studyOf(s testkit.Case) *prepare.Datasets {
	return &prepare.Datasets{Target: s.Data[0], Sources: s.Data[1:]}
}

func TestArms(t *testing.T) {
	names := func(o core.Options, methods ...core.Method) (names []string) {
		for _, arm := range Arms(o, methods) {
			names = append(names, arm.Name)
		}
		return names
	}
	assert.Len(t, names(core.Options{}, core.Methods()...), 15)
	assert.Equal(t, []string{"tn (default)", "pool", "pool fine-tuned", "glmtrans", "tn unrefined", "tn fine-tuned"},
		names(core.Options{}, "pool", "glmtrans", "pool", "tn"))
	assert.Equal(t, []string{"tn (default)", "pool"}, names(core.Options{Refine: core.RefineReweight}, "tn", "pool"))
	assert.Equal(t, []string{"tn (default)", "tn fine-tuned"}, names(testkit.Case{}.Fixed(0, 0, 0).Options, "tn"))
}

func TestRestrictRemovesJustWhatAFitRefuses(t *testing.T) {
	study := studyOf(testkit.Design{Features: 2, Rows: []int{10}}.Draw())
	for _, method := range core.Methods() {
		for _, o := range []core.Options{
			{Lambda: core.Fixed(1)}, {LambdaQ: core.Fixed(0)}, {Tau: core.Fixed(0)}, {Refine: core.RefineReweight}, {ValidateAllRows: true},
		} {
			kept, refused := problem.Restrict(o, method)
			_, err := estimate.FitPrepared(t.Context(), study, kept)
			require.NoError(t, err)
			o.Method = method
			_, err = estimate.FitPrepared(t.Context(), study, o)
			assert.Equal(t, err != nil, refused != nil, "%s refuses %q, and the fit says %v", method, refused, err)
		}
	}
}

func TestOwnLambdaQGoesOnlyToMethodsThatHaveOne(t *testing.T) {
	s := testkit.Design{}.Draw()
	study, arms := studyOf(s), Arms(core.Options{Refine: core.RefineNone}, []core.Method{core.MethodPool, core.MethodTransFusion})
	plain, own := New(arms), New(arms)
	require.NoError(t, plain.Add(t.Context(), study, study.Target))
	study.Sources[0].LambdaQ = core.Fixed(0)
	require.NoError(t, own.Add(t.Context(), study, study.Target))
	assert.Equal(t, plain.Results[1].Eta, own.Results[1].Eta)
	assert.NotEqual(t, plain.Results[2].Eta, own.Results[2].Eta)

	_, err := estimate.FitPrepared(t.Context(), study, core.Options{Method: core.MethodPool})
	assert.ErrorContains(t, err, "the method pool has no lambda-q")
}

func TestLossAndPairedDifference(t *testing.T) {
	s, test := testkit.Design{}.Draw(), testkit.Design{Seed: 1}.Draw().Data[0]
	study, c := studyOf(s), New(Arms(s.Options, []core.Method{core.MethodPool})[:2])
	require.NoError(t, c.Add(t.Context(), study, test))
	var squares [2][]float64
	for at, method := range []core.Method{core.MethodTN, core.MethodPool} {
		model, err := estimate.FitPrepared(t.Context(), study, core.Options{Method: method})
		require.NoError(t, err)
		squares[at], err = model.Predict(test.X)
		require.NoError(t, err)
		floats.Sub(squares[at], test.Y)
		floats.Mul(squares[at], squares[at])
	}
	check := func(rows []float64, got core.Loss) {
		mean, spread := stat.MeanStdDev(rows, nil)
		assert.InDeltaSlice(t, []float64{mean, spread / math.Sqrt(60)}, []float64{got.Mean, got.StdErr}, 1e-12)
	}
	check(squares[0], c.Loss(c.Results[0]))
	floats.Sub(squares[1], squares[0])
	check(squares[1], c.Difference(c.Results[1], c.Results[0]))
	assert.Equal(t, [][]int{{1, 1, 0}, {1, 1, 1}}, [][]int{c.Results[0].Selected, c.Results[1].Selected})
}

// With as many folds as rows, the folds are known, and each can be fitted from a copy of the other rows.
func TestCrossValidationEqualsRemovingTheRows(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		for _, shape := range []core.Shape{{}, {Rows: 2, Cols: 2}} {
			const n = 12
			s := testkit.Design{Family: family, Features: 4, Rows: []int{n, 30}}.Draw().Fixed(0.05, 0.05, math.Inf(1))
			target := &s.Data[0]
			target.Weights, target.Offset = testkit.Uniform(testkit.Rand(1), n, 0.5, 2), testkit.Uniform(testkit.Rand(2), n, -1, 1)
			var sum float64
			for i := range n {
				rest := s.Clone()
				d, x := &rest.Data[0], rest.X(0)
				x.SetRow(i, x.RawRowView(0))
				d.Y[i], d.Weights[i], d.Offset[i] = d.Y[0], d.Weights[0], d.Offset[0]
				d.X, d.Y, d.Weights, d.Offset = x.Slice(1, n, 0, 4), d.Y[1:], d.Weights[1:], d.Offset[1:]
				model, err := estimate.Fit(t.Context(), *d, s.Data[1:], shape, s.Options)
				require.NoError(t, err)
				eta, err := model.LinearPredictor(target.X, target.Offset)
				require.NoError(t, err)
				sum += target.Weights[i] * family.Deviance(target.Y[i], eta[i])
			}

			var fractions []float64
			s.Options.Folds, s.Options.Progress = n, func(p core.Progress) { fractions = append(fractions, p.Fraction) }
			study, c := studyOf(s), New(Arms(s.Options, nil))
			study.Shape = shape
			require.NoError(t, c.CrossValidate(t.Context(), study))
			assert.InEpsilon(t, sum/floats.Sum(target.Weights), c.Loss(c.Results[0]).Mean, 1e-6)
			assert.Equal(t, *target, study.Target)
			assert.True(t, slices.IsSorted(fractions) && fractions[len(fractions)-1] == 1, fractions)
		}
	})
}

func TestRareClass(t *testing.T) {
	s := testkit.Design{Family: glm.Binomial, Rows: []int{20, 30}}.Draw()
	clear(s.Data[1].Y)
	clear(s.Data[0].Y)
	arms := Arms(s.Options, []core.Method{core.MethodPool})
	require.ErrorContains(t, New(arms).CrossValidate(t.Context(), studyOf(s)), "only one class")

	s.Data[0].Y[3] = 1
	c := New(arms)
	require.NoError(t, c.CrossValidate(t.Context(), studyOf(s)))
	assert.Len(t, c.Y, 16)
	assert.Equal(t, []string{
		"one fold of the target is not scored, because without it its response has only one class",
		`source "source1" was left out: its response has only one class`,
	}, c.Warnings()[:2])
}

func TestAClassThatAFoldLacksIsNotScored(t *testing.T) {
	s := testkit.Design{Family: glm.Multinomial, Features: 4, Rows: []int{60}}.Draw().Fixed(0.05, 0, 0)
	s.Options.Classes = []string{"a", "b", "c", "late"}
	copy(s.Data[0].Y[52:], slices.Repeat([]float64{3}, 8))
	for i := range 60 {
		s.Data[0].TimeOrder = append(s.Data[0].TimeOrder, float64(i))
	}
	c := New(Arms(s.Options, []core.Method{core.MethodTN})[:1])
	require.NoError(t, c.CrossValidate(t.Context(), studyOf(s)))
	assert.Equal(t, s.Data[0].Y[30:52], c.Y)
	assert.Regexp(t, `rows of class "late" are not scored`, c.Warnings())
}
