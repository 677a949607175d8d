package sparse_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/testkit"
)

// eachWay runs a test tuned and at fixed parameters, each on dense and on sparse data.
func eachWay(t *testing.T, s testkit.Study, test func(t *testing.T, s testkit.Study)) {
	tunedAndFixed(t, s, func(t *testing.T, s testkit.Study) { s.EachStorage(t, test) })
}

func predict(t *testing.T, m *core.Model, x mat.Matrix) []float64 {
	t.Helper()
	mean, err := m.Predict(x)
	require.NoError(t, err)
	return mean
}

func TestUnitsOfTheResponse(t *testing.T) {
	base := testkit.Design{}.Draw()
	for _, ridge := range []float64{0, 0.5} {
		base.Options.Ridge = ridge
		want := fit.Must(t, base)
		for _, unit := range []float64{1e-8, 1e8} {
			s := base.Clone()
			for _, d := range s.Data {
				floats.Scale(unit, d.Y)
			}
			got := fit.Must(t, s)
			assert.Equal(t, testkit.Selected(want), testkit.Selected(got))
			assert.InEpsilon(t, want.Lambda*unit, got.Lambda, 1e-7)
			floats.Scale(1/unit, got.Coef)
			assert.InDeltaSlice(t, want.Coef, got.Coef, 1e-7)
			assert.InDelta(t, want.Intercept, got.Intercept/unit, 1e-7)
		}
	}
}

func TestUnitsOfTheFeatures(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		tunedAndFixed(t, testkit.Design{Family: family}.Draw(), func(t *testing.T, s testkit.Study) {
			base := fit.Must(t, s)
			want := predict(t, base, s.Data[0].X)
			for k := range s.Data {
				s.MapColumn(k, 0, func(v float64) float64 { return v * 1e-8 })
				s.MapColumn(k, 1, func(v float64) float64 { return v * 1e8 })
				s.MapColumn(k, 2, func(v float64) float64 { return v + 1e9 }) // which rounds it to 1e-7
			}
			s.EachStorage(t, func(t *testing.T, s testkit.Study) {
				m := fit.Must(t, s)
				assert.Equal(t, testkit.Selected(base), testkit.Selected(m))
				assert.InDeltaSlice(t, want, predict(t, m, s.Data[0].X), 1e-5)
			})
		})
	})
}

func TestConstantResponse(t *testing.T) {
	for family, intercept := range map[glm.Family]float64{glm.Gaussian: 0.1, glm.Poisson: math.Log(0.1)} {
		for _, datasets := range []int{1, 4} {
			t.Run(fmt.Sprint(family, " ", datasets), func(t *testing.T) {
				s := testkit.Design{Family: family}.Draw()
				s.Data = s.Data[:datasets]
				for k, d := range s.Data {
					s.Data[k].Y = slices.Repeat([]float64{0.1}, len(d.Y))
				}
				eachWay(t, s, func(t *testing.T, s testkit.Study) {
					m := fit.Must(t, s)
					assert.Equal(t, make([]float64, len(m.Coef)), m.Coef)
					assert.InDelta(t, intercept, m.Intercept, 1e-12)
				})
			})
		}
	}
}

func TestConstantTargetAmongVaryingSources(t *testing.T) {
	s := testkit.Design{}.Draw()
	s.Data[0].Y = slices.Repeat([]float64{0.1}, len(s.Data[0].Y))
	m := fit.Must(t, s)
	assert.Equal(t, make([]float64, len(m.Coef)), m.Coef)
	assert.InDelta(t, 0.1, m.Intercept, 1e-12)
}

func TestConstantFeatures(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family}.Draw()
		rng := testkit.Rand(1)
		for k := range s.Data {
			s.MapColumn(k, 4, func(float64) float64 { return 0 })
			s.MapColumn(k, 5, func(float64) float64 { return 0.1 * float64(k+1) })
			s.MapColumn(k, 6, func(float64) float64 { return math.Nextafter(0.3, float64(rng.IntN(2))) })
		}
		eachWay(t, s, func(t *testing.T, s testkit.Study) {
			m := fit.Must(t, s)
			assert.Positive(t, m.Coef[0])
			assert.Equal(t, []float64{0, 0, 0}, m.Coef[4:7])
		})
	})
}

func TestNoFeatureVaries(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family}.Draw()
		s.Options.Refine = core.RefineNone
		for k := range s.Data {
			s.X(k).Zero()
		}
		eachWay(t, s, func(t *testing.T, s testkit.Study) {
			y := s.Data[0].Y
			assert.InDelta(t, floats.Sum(y)/float64(len(y)), predict(t, fit.Must(t, s), s.Data[0].X)[0], 1e-9)
		})
	})
}

func TestDuplicatedFeatures(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family}.Draw().Fixed(0.02, 0.02, math.Inf(1))
		for k := range s.Data {
			s.MapColumn(k, 4, func(float64) float64 { return 0 })
		}
		want := predict(t, fit.Must(t, s), s.Data[0].X)
		for k := range s.Data {
			s.X(k).SetCol(4, mat.Col(nil, 0, s.X(k)))
		}
		s.EachStorage(t, func(t *testing.T, s testkit.Study) {
			assert.InDeltaSlice(t, want, predict(t, fit.Must(t, s), s.Data[0].X), 1e-7)
		})
	})
}

func TestNearlyCollinearFeatures(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family}.Draw()
		for k := range s.Data {
			for j := 4; j < 12; j++ {
				column := mat.Col(nil, j%2, s.X(k))
				floats.AddScaled(column, math.Pow(10, float64(3-j)), mat.Col(nil, j, s.X(k)))
				s.X(k).SetCol(j, column)
			}
		}
		eachWay(t, s, func(t *testing.T, s testkit.Study) { assertOptimal(t, s, fit.Must(t, s)) })
	})
}

func TestResponseWithoutAFiniteIntercept(t *testing.T) {
	for _, c := range []struct {
		family glm.Family
		y      float64
		says   string
	}{{glm.Binomial, 0, "one class"}, {glm.Binomial, 1, "one class"}, {glm.Poisson, 0, "all zero"}} {
		tunedAndFixed(t, testkit.Design{Family: c.family}.Draw(), func(t *testing.T, s testkit.Study) {
			s.Data[1].Y = slices.Repeat([]float64{c.y}, len(s.Data[1].Y))
			m := fit.Must(t, s)
			assert.Contains(t, m.Datasets[1].LeftOut, c.says)
			assert.False(t, m.Datasets[1].Selected)
			require.Len(t, m.Warnings, 1)
			assert.Contains(t, m.Warnings[0], "source1")
			rest := testkit.Study{Data: slices.Delete(slices.Clone(s.Data), 1, 2), Options: s.Options}
			assert.Equal(t, fit.Must(t, rest).Coef, m.Coef)

			s.Data[0] = s.Data[1]
			_, err := fit.Try(t.Context(), s)
			require.ErrorContains(t, err, `dataset "target"`)
			require.ErrorContains(t, err, c.says)

			s.Options.NoIntercept = true
			assertOptimal(t, s, fit.Must(t, s))
		})
	}
}

func TestRareClass(t *testing.T) {
	for _, positives := range []int{1, 2} {
		s := testkit.Design{Family: glm.Binomial}.Draw()
		clear(s.Data[0].Y)
		floats.AddConst(1, s.Data[0].Y[:positives])
		m := fit.Must(t, s)
		assertOptimal(t, s, m)
		assert.NotNil(t, m.Validation)
	}
}

func TestSeparableClasses(t *testing.T) {
	s := testkit.Design{Family: glm.Binomial}.Draw()
	for k, d := range s.Data {
		for i := range d.Y {
			d.Y[i] = float64(i % 2)
			s.X(k).Set(i, 0, (2*d.Y[i]-1)*(0.1+math.Abs(s.X(k).At(i, 0))))
		}
	}
	assert.InDeltaSlice(t, s.Data[0].Y, predict(t, fit.Must(t, s), s.Data[0].X), 0.499)

	s.Options.MaxIter = 1000
	m, err := fit.Try(t.Context(), s.Fixed(0, 0, 0)) // which has no minimum
	require.NoError(t, err)
	assert.Less(t, floats.Norm(m.Coef, 1), 1e4)
	assert.InDeltaSlice(t, s.Data[0].Y, predict(t, m, s.Data[0].X), 1e-6)
}

func TestLargeCounts(t *testing.T) {
	truth := testkit.Design{Family: glm.Poisson}.Truth()
	s := testkit.Design{Family: glm.Poisson, Rows: []int{60, 90}}.Draw()
	for k, d := range s.Data {
		for i := range d.Y {
			d.Y[i] = math.Round(1e6 * math.Exp(floats.Dot(s.X(k).RawRowView(i), truth)))
		}
	}
	eachWay(t, s, func(t *testing.T, s testkit.Study) {
		m := fit.Must(t, s)
		assert.InDeltaSlice(t, truth, m.Coef, 0.01)
		assert.InDelta(t, math.Log(1e6), m.Intercept, 0.01)
	})
}

func TestPoissonWithLargeFeatures(t *testing.T) {
	s := testkit.Design{Family: glm.Poisson}.Draw()
	want := predict(t, fit.Must(t, s.Fixed(0.04, 0.03, 3)), s.Data[0].X)
	large := s.Clone()
	for k := range s.Data {
		large.X(k).Scale(1e4, large.X(k))
	}
	assert.InEpsilonSlice(t, want, predict(t, fit.Must(t, large.Fixed(0.04, 0.03, 3)), large.Data[0].X), 1e-8)

	s.X(0).Set(0, 0, 5000) // held out, this row's mean overflows
	assertOptimal(t, s, fit.Must(t, s))
}

func TestTinyDatasets(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		for _, rows := range [][]int{{1}, {2}, {1, 50}, {2, 50}, {3, 3}, {5, 50, 50}, {50, 2, 2}, {50, 1, 50}} {
			if family == glm.Binomial && slices.Contains(rows, 1) {
				continue // one row is one class
			}
			t.Run(fmt.Sprint(rows), func(t *testing.T) {
				s := testkit.Design{Family: family, Rows: rows}.Draw()
				for _, d := range s.Data {
					copy(d.Y, []float64{1, 0})
				}
				for _, refine := range []core.Refinement{"", core.RefineFineTune, core.RefineReweight} {
					s.Options.Refine = refine
					checkOptimal(t, s)
				}
				s.Options.Refine = ""
				checkOptimal(t, s.Fixed(0.04, 0.03, 3))
			})
		}
	})
}

func TestNoPenaltyInterpolatesWideData(t *testing.T) {
	testkit.Design{Features: 150, Rows: []int{20, 30}}.Draw().Fixed(0, 0.05, math.Inf(1)).EachStorage(t, func(t *testing.T, s testkit.Study) {
		assert.InDeltaSlice(t, s.Data[0].Y, predict(t, fit.Must(t, s), s.Data[0].X), 1e-7)
	})
}
