package sparse_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// variations change a study with at least three sources and six features. They can be combined.
var variations = []struct {
	name  string
	apply func(s *testkit.Case)
}{
	{"no intercepts", func(s *testkit.Case) { s.Options.NoIntercept = s.Options.Family != glm.Cox }},
	{"unstandardized", func(s *testkit.Case) { s.Options.NoStandardize = true }},
	{"ridge", func(s *testkit.Case) { s.Options.Ridge = 0.5 }},
	{"alpha", func(s *testkit.Case) { s.Data[0].Alpha, s.Data[2].Alpha = 3, 0.25 }},
	{"all sources", func(s *testkit.Case) { s.Options.Tau = core.Fixed(math.Inf(1)) }},
	{"weights", func(s *testkit.Case) {
		for k, d := range s.Data {
			s.Data[k].Weights = testkit.Uniform(testkit.Rand(uint64(k)), len(d.Y), 0.1, 3)
			s.Data[k].Weights[k] = 0
		}
	}},
	{"offsets", func(s *testkit.Case) {
		for k, d := range s.Data[:3] {
			if s.Options.Family != glm.Multinomial {
				s.Data[k].Offset = testkit.Uniform(testkit.Rand(uint64(k+9)), len(d.Y), -0.5, 1)
			}
		}
	}},
	{"a lambda-q for each source", func(s *testkit.Case) {
		s.Data[1].LambdaQ, s.Data[2].LambdaQ = core.Fixed(0.2), core.Fixed(0)
	}},
	{"penalty factors", func(s *testkit.Case) {
		_, p := s.X(0).Dims()
		s.Options.PenaltyFactors = testkit.Uniform(testkit.Rand(1), p, 0.5, 2)
		s.Options.PenaltyFactors[4] = 0
	}},
	{"absent features", func(s *testkit.Case) {
		zero := func(float64) float64 { return 0 }
		for k := range s.Data {
			s.MapColumn(k, k, zero)
			s.MapColumn(k, 5, zero)
		}
	}},
	{"a feature constant within a dataset", func(s *testkit.Case) { s.MapColumn(1, 2, func(float64) float64 { return 0.7 }) }},
	{"pooled", func(s *testkit.Case) {
		s.Options.LambdaQ, s.Options.Tau = core.Fixed(math.Inf(1)), core.Fixed(math.Inf(1))
	}},
}

// lackClasses takes a class from the target, and another from a source.
func lackClasses(s testkit.Case) {
	s.Relabel(0, 2, 0)
	s.Relabel(1, 0, 1)
}

func checkOptimal(t *testing.T, s testkit.Case) {
	s.EachStorage(t, func(t *testing.T, s testkit.Case) { testkit.AssertOptimal(t, s, fit.Must(t, s)) })
}

func TestOptimality(t *testing.T) {
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		for _, v := range variations {
			t.Run(v.name, func(t *testing.T) {
				s := testkit.Design{Family: family}.Draw().Fixed(0.03, 0.02, 3)
				v.apply(&s)
				checkOptimal(t, s)
			})
		}
	})
}

func TestOptimalityOfCombinations(t *testing.T) {
	for seed := range uint64(100) {
		rng := testkit.Rand(seed)
		design := testkit.Design{
			Family: testkit.AllFamilies[seed%5], Seed: seed, Classes: 2 + int(seed/5%4),
			Features: []int{6, 30, 150}[rng.IntN(3)], Density: []float64{0.4, 1}[rng.IntN(2)],
		}
		s := design.Draw().Fixed(0.01+0.1*rng.Float64(), 0.1*rng.Float64(), 6*rng.Float64())
		name := fmt.Sprint(seed, " ", design.Family)
		for _, v := range variations {
			if rng.IntN(3) == 0 {
				v.apply(&s)
				name += ", " + v.name
			}
		}
		if design.Family == glm.Cox && rng.IntN(2) == 0 {
			s.Options.Ties, name = core.TiesBreslow, name+", Breslow"
		}
		if design.Family == glm.Multinomial && design.Classes > 2 && rng.IntN(2) == 0 {
			lackClasses(s)
			name += ", lacking classes"
		}
		t.Run(name, func(t *testing.T) { checkOptimal(t, s) })
	}
}

func TestOptimalityAtExtremes(t *testing.T) {
	inf := math.Inf(1)
	wide := testkit.Design{Features: 1500, Rows: []int{25, 40, 30}, Density: 0.3}
	testkit.Each(t, testkit.AllFamilies, func(t *testing.T, family glm.Family) {
		for name, c := range map[string]struct {
			design               testkit.Design
			lambda, lambdaQ, tau float64
		}{
			"many more features than rows": {wide, 0.05, 0.03, inf},
			"wide and pooled":              {wide, 0.02, inf, inf},
			"wide, near interpolation":     {testkit.Design{Features: 150, Rows: []int{25, 40, 30}}, 0.002, 0.002, inf},
			"rare features":                {testkit.Design{Features: 300, Density: 0.02}, 0.02, 0.03, inf},
			"long":                         {testkit.Design{Features: 130, Rows: []int{600, 700}}, 0.002, 0.004, inf},
			"no penalty":                   {testkit.Design{Features: 5}, 0, 0, inf},
			"contrast penalty alone":       {testkit.Design{Features: 5}, 0, 0.05, inf},
			"no contrast penalty":          {testkit.Design{}, 0.05, 0, inf},
			"tau of zero":                  {testkit.Design{}, 0.05, 0.05, 0},
			"all-zero solution":            {testkit.Design{}, 100, 0.05, 1},
			"one feature":                  {testkit.Design{Features: 1}, 0.05, 0.05, 1},
			"200 sources":                  {testkit.Design{Features: 5, Rows: slices.Repeat([]int{25}, 201)}, 0.05, 0.05, 2},
		} {
			t.Run(name, func(t *testing.T) {
				c.design.Family = family
				checkOptimal(t, c.design.Draw().Fixed(c.lambda, c.lambdaQ, c.tau))
			})
		}
	})
}
