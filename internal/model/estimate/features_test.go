package estimate_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// The nuclear norm scales whole rows and columns, so the units here are those of a row and of a column.
func TestUnitsOfTheFeatures(t *testing.T) {
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		base := n.Must(t, s)
		want := predict(t, base, s.Data[0].X)
		mapColumn(s, 11, func(v float64) float64 { return v + 1e9 }) // which rounds it to 1e-7
		for j := range 4 {
			mapColumn(s, j, func(v float64) float64 { return v * 1e8 })
		}
		for j := 1; j < 12; j += 4 {
			mapColumn(s, j, func(v float64) float64 { return v * 1e-8 })
		}
		s.EachStorage(t, func(t *testing.T, s testkit.Case) {
			m := n.Must(t, s)
			assert.Equal(t, testkit.Selected(base), testkit.Selected(m))
			assert.InDeltaSlice(t, want, predict(t, m, s.Data[0].X), 1e-4)
		})
	})
}

// No scaling that keeps the rank undoes this one, so the nuclear norm's model changes. It must still be found.
func TestOneFeatureInOtherUnits(t *testing.T) {
	t.Parallel()
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		want := predict(t, n.Must(t, s), s.Data[0].X)
		for _, unit := range []float64{1e-8, 1e8} {
			s := s.Clone()
			mapColumn(s, 0, func(v float64) float64 { return v * unit })
			if m := n.optimal(t, s); !n.isNuclear() {
				assert.InDeltaSlice(t, want, predict(t, m, s.Data[0].X), n.tol)
			}
		}
	})
}

func TestConstantFeatures(t *testing.T) {
	t.Parallel()
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		s.Options.Refine = core.RefineNone // which would compare intercepts that the constants have moved
		zeros, rng := s.Clone(), testkit.Rand(1)
		for j := 4; j < 7; j++ {
			mapColumn(zeros, j, func(float64) float64 { return 0 })
		}
		want := n.optimal(t, zeros)
		if !n.isNuclear() { // a low rank may fill such entries in
			assert.Equal(t, []float64{0, 0, 0}, want.Coef[4:7])
		}
		for k := range s.Data {
			s.MapColumn(k, 4, func(float64) float64 { return 0 })
			s.MapColumn(k, 5, func(float64) float64 { return 0.1 * float64(k+1) })
			s.MapColumn(k, 6, func(float64) float64 { return math.Nextafter(0.3, float64(rng.IntN(2))) })
		}
		s.EachStorage(t, func(t *testing.T, s testkit.Case) {
			assert.InDeltaSlice(t, predict(t, want, zeros.Data[0].X), predict(t, n.Must(t, s), s.Data[0].X), 10*n.tol)
		})
	})
}

func TestFeatureThatOneDatasetLacks(t *testing.T) {
	t.Parallel()
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		for k := range s.Data {
			s.MapColumn(k, k, func(float64) float64 { return 0 })
		}
		s.EachStorage(t, func(t *testing.T, s testkit.Case) { n.optimal(t, s) })
	})
}

func TestNoFeatureVaries(t *testing.T) {
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		s.Options.Refine = core.RefineNone
		for k := range s.Data {
			s.X(k).Zero()
		}
		s.EachStorage(t, func(t *testing.T, s testkit.Case) {
			y := s.Data[0].Y
			assert.InDelta(t, floats.Sum(y)/float64(len(y)), predict(t, n.Must(t, s), s.Data[0].X)[0], 1e-9)
		})
	})
}

// makeCollinear copies one feature, and makes others a sum of two and ever closer copies.
func makeCollinear(s testkit.Case) {
	for k := range s.Data {
		for i := range s.Data[k].Y {
			x := s.X(k).RawRowView(i)
			x[4], x[5] = x[0], x[1]+x[2]
			for j := 6; j < 12; j++ {
				x[j] = x[j%2] + math.Pow(10, float64(5-j))*x[j]
			}
		}
	}
}

func TestCollinearFeatures(t *testing.T) {
	t.Parallel()
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		makeCollinear(s)
		s.EachStorage(t, func(t *testing.T, s testkit.Case) { n.optimal(t, s) })
	})
}

// Which of two copies gets the coefficient is arbitrary, but the predictions are not.
func TestBackendsAgreeOnCollinearFeatures(t *testing.T) {
	t.Parallel()
	models, data := map[string]*core.Model{}, map[string]mat.Matrix{}
	eachWay(t, testkit.Design{}, func(t *testing.T, n norm, s testkit.Case) {
		makeCollinear(s)
		models[t.Name()], data[t.Name()] = n.Must(t, s), s.Data[0].X
	})
	testkit.EachOnBothBackends(t, models, func(t *testing.T, name string, want, got *core.Model) {
		assert.Equal(t, testkit.Selected(want), testkit.Selected(got))
		assert.InDeltaSlice(t, predict(t, want, data[name]), predict(t, got, data[name]), 1e-5)
	})
}

func TestNoPenaltyInterpolatesWideData(t *testing.T) {
	eachNorm(t, func(t *testing.T, n norm) {
		testkit.Design{Rows: []int{6, 8}}.Draw().Fixed(0, 0.05, inf).EachStorage(t, func(t *testing.T, s testkit.Case) {
			s.Data[1].LambdaQ = core.Fixed(0)
			assert.InDeltaSlice(t, s.Data[0].Y, predict(t, n.Must(t, s), s.Data[0].X), n.tol)
		})
	})
}

func TestUnpenalizedFeature(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family, Features: 6}.Draw()
		s.Options.PenaltyFactors = []float64{1, 1, 1, 1, 1, 0}
		l1 := normOf(core.Shape{})
		assert.NotZero(t, l1.optimal(t, s).Coef[5])
		coef := l1.optimal(t, s.Fixed(100, 0.03, 2.5)).Coef
		assert.Equal(t, make([]float64, 5), coef[:5])
		assert.NotZero(t, coef[5])
	})
}

func TestThinMatrices(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family, Features: 6}.Draw()
		row, column := normOf(core.Shape{Rows: 1, Cols: 6}), normOf(core.Shape{Rows: 6, Cols: 1})
		for _, s := range []testkit.Case{s, s.Fixed(0.04, 0.03, 2)} {
			m := row.optimal(t, s)
			assert.Equal(t, 1, m.Factors.Rank())
			testkit.AssertClose(t, m, column.optimal(t, s), row.tol)
		}
	})
}
