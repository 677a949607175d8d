// Package testkit holds what the estimators' tests share: seeded data, fixtures,
// and checks of the promises that every estimator makes. Only tests import it.
package testkit

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// Families have one response and one linear predictor for each row, and a loss that is a sum over rows.
// Coupled has the others.
var (
	Families    = []glm.Family{glm.Gaussian, glm.Binomial, glm.Poisson}
	Coupled     = []glm.Family{glm.Cox, glm.Multinomial}
	AllFamilies = slices.Concat(Families, Coupled)
)

// T is a test, or one case of a property test.
type T interface {
	require.TestingT
	Helper()
	Context() context.Context
}

// Fit is an estimator.
type Fit func(ctx context.Context, target core.Dataset, sources []core.Dataset, opts core.Options) (*core.Model, error)

// Try fits a study.
func (fit Fit) Try(ctx context.Context, s Case) (*core.Model, error) {
	return fit(ctx, s.Data[0], s.Data[1:], s.Options)
}

// Must fits a study, and requires a converged model that can be saved, which
// rules out NaN in any field.
func (fit Fit) Must(t T, s Case) *core.Model {
	t.Helper()
	m, err := fit.Try(t.Context(), s)
	require.NoError(t, err)
	require.True(t, m.Converged, "optimality %g, warnings %q", m.Optimality, m.Warnings)
	_, err = json.Marshal(m)
	require.NoError(t, err)
	return m
}

// Case is the input of one fit.
type Case struct {
	Data    []core.Dataset // the target first
	Options core.Options
}

// Clone returns a copy with dense matrices that shares no data with s.
func (s Case) Clone() Case {
	s.Data = slices.Clone(s.Data)
	for k := range s.Data {
		d := &s.Data[k]
		d.X, d.Y, d.Weights, d.Offset = mat.DenseCopyOf(d.X), slices.Clone(d.Y), slices.Clone(d.Weights), slices.Clone(d.Offset)
		d.Events = slices.Clone(d.Events)
	}
	s.Options.PenaltyFactors, s.Options.Features = slices.Clone(s.Options.PenaltyFactors), slices.Clone(s.Options.Features)
	return s
}

// Sparse returns a copy with compressed sparse matrices.
func (s Case) Sparse() Case {
	s = s.Clone()
	for k, d := range s.Data {
		s.Data[k].X = Compress(d.X)
	}
	return s
}

// Fixed returns the study with λ, λq and τ fixed.
func (s Case) Fixed(lambda, lambdaQ, tau float64) Case {
	s.Options.Lambda, s.Options.LambdaQ, s.Options.Tau = core.Fixed(lambda), core.Fixed(lambdaQ), core.Fixed(tau)
	return s
}

// X returns dataset k's matrix, which must be dense, for a test to change.
func (s Case) X(k int) *mat.Dense { return s.Data[k].X.(*mat.Dense) }

// MapColumn replaces each entry v of dataset k's column j by f(v).
func (s Case) MapColumn(k, j int, f func(v float64) float64) {
	for i := range s.Data[k].Y {
		s.X(k).Set(i, j, f(s.X(k).At(i, j)))
	}
}

// Relabel replaces one of dataset k's responses by another, wherever it occurs.
func (s Case) Relabel(k int, from, to float64) {
	for i, y := range s.Data[k].Y {
		if y == from {
			s.Data[k].Y[i] = to
		}
	}
}

// EachStorage runs a subtest on a dense copy of s, and another on a sparse one.
func (s Case) EachStorage(t *testing.T, test func(t *testing.T, s Case)) {
	t.Run("dense", func(t *testing.T) { test(t, s.Clone()) })
	t.Run("sparse", func(t *testing.T) { test(t, s.Sparse()) })
}

// EachFamily runs a subtest for each of Families.
func EachFamily(t *testing.T, test func(t *testing.T, family glm.Family)) { Each(t, Families, test) }

// Each runs a subtest for each of the families.
func Each(t *testing.T, families []glm.Family, test func(t *testing.T, family glm.Family)) {
	for _, family := range families {
		t.Run(family.String(), func(t *testing.T) { test(t, family) })
	}
}

// Compress returns the non-zero entries of x.
func Compress(x mat.Matrix) *core.CSR {
	rows, cols := x.Dims()
	start := make([]int, rows+1)
	var index []int32
	var value []float64
	for i := range rows {
		for j := range cols {
			if v := x.At(i, j); v != 0 {
				index, value = append(index, int32(j)), append(value, v)
			}
		}
		start[i+1] = len(value)
	}
	csr, err := core.NewCSR(rows, cols, start, index, value)
	if err != nil {
		panic(err)
	}
	return csr
}

// Selected returns the places of the selected sources in m.Datasets.
func Selected(m *core.Model) []int {
	var selected []int
	for k, d := range m.Datasets {
		if d.Selected {
			selected = append(selected, k)
		}
	}
	return selected
}

// Own returns a copy of a dataset's coefficients, class after class if it has classes, and an intercept for each.
func Own(d core.DatasetFit) (coef, intercepts []float64) {
	if d.Classes == nil {
		return slices.Clone(d.Coef), []float64{d.Intercept}
	}
	for _, class := range d.Classes {
		coef, intercepts = append(coef, class.Coef...), append(intercepts, class.Intercept)
	}
	return coef, intercepts
}

// Final is Own for the final estimate.
func Final(m *core.Model) (coef, intercepts []float64) { return Own(final(m)) }

func final(m *core.Model) core.DatasetFit {
	return core.DatasetFit{Name: "the final estimate", Coef: m.Coef, Intercept: m.Intercept, Classes: m.Classes}
}

// MapCoefs replaces each vector of coefficients in m, final or not, by f of it.
func MapCoefs(m *core.Model, f func(coef []float64) []float64) {
	replace := func(coef *[]float64, classes []core.Class) {
		if classes == nil {
			*coef = f(*coef)
		}
		for c := range classes {
			classes[c].Coef = f(classes[c].Coef)
		}
	}
	replace(&m.Coef, m.Classes)
	for k := range m.Datasets {
		replace(&m.Datasets[k].Coef, m.Datasets[k].Classes)
	}
}

// AssertClose asserts that two models have the same sources and refinement, and that
// their coefficients and intercepts differ by at most tol times the largest.
func AssertClose(t T, want, got *core.Model, tol float64) {
	t.Helper()
	assert.Equal(t, Selected(want), Selected(got), "sources")
	assert.Equal(t, want.Refinement, got.Refinement)
	same := func(want, got core.DatasetFit) {
		t.Helper()
		const lacking = -500   // below it an intercept stands for −∞
		const roundOff = 1e-15 // in an intercept of 0
		wantCoef, wantIntercepts := Own(want)
		gotCoef, gotIntercepts := Own(got)
		require.Len(t, gotCoef, len(wantCoef))
		largest := floats.Norm(wantCoef, math.Inf(1))
		assert.LessOrEqual(t, floats.Distance(wantCoef, gotCoef, math.Inf(1)), tol*largest, "coefficients of %s", want.Name)
		for c, b := range wantIntercepts {
			if want.Classes == nil || max(b, gotIntercepts[c]) > lacking {
				assert.InDelta(t, b, gotIntercepts[c], max(tol*max(largest, math.Abs(b)), roundOff), "intercept of %s", want.Name)
			}
		}
	}
	same(final(want), final(got))
	require.Len(t, got.Datasets, len(want.Datasets))
	for k, d := range want.Datasets {
		same(d, got.Datasets[k])
	}
}
