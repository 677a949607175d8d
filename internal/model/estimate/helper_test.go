package estimate_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/model/estimate"
)

var inf = math.Inf(1)

// norm is an estimator, and the precision of its coefficients.
type norm struct {
	testkit.Fit
	shape core.Shape
	tol   float64
}

func normOf(shape core.Shape) norm {
	n := norm{shape: shape, tol: 1e-5}
	if !n.isNuclear() {
		n.tol = 1e-7
	}
	n.Fit = func(ctx context.Context, target core.Dataset, sources []core.Dataset, o core.Options) (*core.Model, error) {
		return estimate.Fit(ctx, target, sources, shape, o)
	}
	return n
}

func (n norm) isNuclear() bool { return n.shape != core.Shape{} }

// eachNorm runs a subtest for each norm, on the default design's 12 features.
func eachNorm(t *testing.T, test func(t *testing.T, n norm)) {
	t.Run("l1", func(t *testing.T) { test(t, normOf(core.Shape{})) })
	t.Run("nuclear", func(t *testing.T) { test(t, normOf(core.Shape{Rows: 3, Cols: 4})) })
}

// eachWay runs a subtest for each norm and each of the families, or all, tuned and at fixed parameters.
// With -short the nuclear norm, whose tuning takes most of the time, is tuned for the first family only.
func eachWay(t *testing.T, d testkit.Design, test func(t *testing.T, n norm, s testkit.Case), families ...glm.Family) {
	if families == nil {
		families = testkit.Families
	}
	eachNorm(t, func(t *testing.T, n norm) {
		for _, d.Family = range families {
			if !testing.Short() || !n.isNuclear() || d.Family == families[0] {
				t.Run(d.Family.String()+"/tuned", func(t *testing.T) { test(t, n, d.Draw()) })
			}
			t.Run(d.Family.String()+"/fixed", func(t *testing.T) { test(t, n, d.Draw().Fixed(0.04, 0.03, 2.5)) })
		}
	})
}

func isTuned(s testkit.Case) bool { return s.Options.Lambda == core.Param{} }

// optimal fits a study, and checks the optimality conditions.
func (n norm) optimal(t testkit.T, s testkit.Case) *core.Model {
	t.Helper()
	m := n.Must(t, s)
	testkit.AssertOptimal(t, s, m)
	return m
}

func predict(t *testing.T, m *core.Model, x mat.Matrix) []float64 {
	t.Helper()
	mean, err := m.Predict(x)
	require.NoError(t, err)
	return mean
}

// mapColumn changes a feature in every dataset.
func mapColumn(s testkit.Case, j int, f func(v float64) float64) {
	for k := range s.Data {
		s.MapColumn(k, j, f)
	}
}
