package lowrank_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/sparse"
)

func TestInfiniteLambdaQPools(t *testing.T) {
	for _, shape := range []core.Shape{small, large, {Rows: 1, Cols: 7}, {Rows: 7, Cols: 1}, {Rows: 1, Cols: 1}, {Rows: 40, Cols: 2}} {
		t.Run(fmt.Sprint(shape), func(t *testing.T) {
			testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
				s := design(family, shape).Draw().Fixed(0.05, inf, inf)
				s.Data, s.Options.NoStandardize = s.Data[:3], true
				addWeightsAndOffsets(s)
				m := fitOf(shape).Must(t, s)
				testkit.AssertOptimal(t, s, m)
				coef, _ := testkit.Final(m)
				source, _ := testkit.Own(m.Datasets[2])
				assert.Equal(t, coef, source)
				if family != glm.Multinomial {
					assert.Positive(t, m.Factors.Rank())
				}
			})
		})
	}
}

func TestZeroLambdaQLeavesTheTargetAlone(t *testing.T) {
	eachCase(t, func(t *testing.T, shape core.Shape, s testkit.Case) {
		testkit.AssertOptimal(t, s, fitOf(shape).Must(t, s.Fixed(0.08, 0, inf)))
	})
}

func TestZeroLambda(t *testing.T) {
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		s := design(family, small).Draw().Fixed(0, inf, inf)
		m := fitOf(small).Must(t, s)
		testkit.AssertOptimal(t, s, m)
		if family == glm.Multinomial {
			m.Factors = m.Classes[0].Factors
		}
		assert.Equal(t, 3, m.Factors.Rank())
	})
}

// On diagonal matrices the nuclear norm is the ℓ1 norm, which has a solver of its own.
func TestDiagonalSamplesGiveTheSparseFit(t *testing.T) {
	const side = 6
	diagonal := func(values []float64) []float64 {
		return mat.DenseCopyOf(mat.NewDiagDense(side, values)).RawMatrix().Data
	}
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family, Features: side}.Draw().Fixed(0.03, 0.02, 100)
		addWeightsAndOffsets(s)
		s.Data[0].Alpha, s.Data[1].Alpha, s.Data[2].LambdaQ = 2, 0.5, core.Fixed(inf)
		want := testkit.Fit(sparse.Fit).Must(t, s)
		testkit.MapCoefs(want, diagonal)
		for k, d := range s.Data {
			x := mat.NewDense(len(d.Y), side*side, nil)
			for i := range d.Y {
				x.SetRow(i, diagonal(s.X(k).RawRowView(i)))
			}
			s.Data[k].X = x
		}
		s.EachStorage(t, func(t *testing.T, s testkit.Case) {
			got := fitOf(core.Shape{Rows: side, Cols: side}).Must(t, s)
			testkit.AssertClose(t, want, got, 1e-6)
			assert.InEpsilon(t, want.Objective, got.Objective, 1e-8)
		})
	})
}
