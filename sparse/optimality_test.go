package sparse_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/testkit"
)

// interval is a set of subgradients.
type interval struct{ low, high float64 }

// subgradients returns those of weight·|t|.
func subgradients(weight, t float64) interval {
	if t == 0 {
		return interval{-weight, weight}
	}
	return interval{math.Copysign(weight, t), math.Copysign(weight, t)}
}

// audited is one dataset's part of the objective, worked out from the documented formulas alone.
type audited struct {
	weights               []float64
	size, loss, intercept float64   // n_k, the loss, and its derivative in b_k
	gradient              []float64 // in the data's units
	squares               []float64 // of each feature about its mean
	responseSquares       float64   // of y − offset about the null model, times α_k
}

func audit(d core.Dataset, fit core.DatasetFit, o core.Options) audited {
	a := audited{weights: d.Weights, gradient: make([]float64, len(fit.Coef))}
	if a.weights == nil {
		a.weights = slices.Repeat([]float64{1}, len(d.Y))
	}
	a.size = floats.Sum(a.weights)
	offset, alpha := make([]float64, len(d.Y)), cmp.Or(d.Alpha, 1)
	copy(offset, d.Offset)
	for i, y := range d.Y {
		x, w := mat.Row(nil, i, d.X), alpha*a.weights[i]
		eta := fit.Intercept + offset[i] + floats.Dot(x, fit.Coef)
		loss, mean := (y-eta)*(y-eta)/2, eta
		switch o.Family {
		case glm.Binomial:
			loss, mean = math.Log1p(math.Exp(eta))-y*eta, 1/(1+math.Exp(-eta))
		case glm.Poisson:
			loss, mean = math.Exp(eta)-y*eta, math.Exp(eta)
		}
		a.loss, a.intercept = a.loss+w*loss, a.intercept+w*(mean-y)
		floats.AddScaled(a.gradient, w*(mean-y), x)
	}
	for j := range fit.Coef {
		a.squares = append(a.squares, a.size*stat.Moment(2, mat.Col(nil, j, d.X), a.weights))
	}
	response, centre := floats.SubTo(offset, d.Y, offset), 0.0
	if !o.NoIntercept {
		centre = stat.Mean(response, a.weights)
	}
	a.responseSquares = alpha * a.size * stat.MomentAbout(2, response, centre, a.weights)
	return a
}

// assertOptimal checks that m's datasets are a fixed point of the DC iteration: they meet the
// optimality conditions of the convex problem for the selected sources, and those are the
// sources within τ. It also checks the reported distances and objective.
func assertOptimal(t *testing.T, s testkit.Study, m *core.Model) {
	t.Helper()
	o := s.Options
	parts, lambdaQ := make([]audited, len(s.Data)), make([]float64, len(s.Data))
	variance := make([]float64, len(m.Coef))
	var total, objective, responseSquares, weight, worst float64
	for k, d := range s.Data {
		parts[k], lambdaQ[k] = audit(d, m.Datasets[k], o), m.LambdaQ
		if own, fixed := d.LambdaQ.Value(); fixed {
			lambdaQ[k] = own
		}
		floats.Add(variance, parts[k].squares)
		total, objective = total+parts[k].size, objective+parts[k].loss
		responseSquares, weight = responseSquares+parts[k].responseSquares, weight+cmp.Or(d.Alpha, 1)*parts[k].size
		if o.NoIntercept {
			assert.Zero(t, m.Datasets[k].Intercept)
		} else {
			worst = max(worst, math.Abs(parts[k].intercept))
		}
	}
	ridge := o.Ridge
	if o.Family == glm.Gaussian && ridge > 0 {
		ridge /= math.Sqrt(responseSquares / weight)
	}
	distances := make([]float64, len(s.Data))
	for j := range m.Coef {
		scale, factor := 1.0, 1.0
		if !o.NoStandardize && variance[j] > 0 {
			scale = math.Sqrt(variance[j] / total)
		}
		if o.PenaltyFactors != nil {
			factor = o.PenaltyFactors[j]
		}
		// Each contrast's subgradient must cancel its source's own derivative, and
		// together they must cancel the target's.
		var sum interval
		for k, part := range parts {
			theta, penalty := scale*m.Datasets[k].Coef[j], part.size*m.Lambda*factor
			contrast := theta - scale*m.Datasets[0].Coef[j]
			distances[k] += factor * math.Abs(contrast)
			objective += penalty * ((1-o.Ridge)*math.Abs(theta) + ridge*theta*theta/2)

			smooth, own := part.gradient[j]/scale+penalty*ridge*theta, subgradients(penalty*(1-o.Ridge), theta)
			own = interval{smooth + own.low, smooth + own.high}
			if k > 0 {
				var q float64
				if m.Datasets[k].Selected {
					if q = lambdaQ[k]; !math.IsInf(q, 1) {
						q *= part.size * factor
					}
				}
				allowed := subgradients(q, -contrast)
				own = interval{max(own.low, allowed.low), min(own.high, allowed.high)}
				worst = max(worst, own.low-own.high)
			}
			sum = interval{sum.low + own.low, sum.high + own.high}
		}
		worst = max(worst, sum.low, -sum.high)
	}
	assert.Less(t, worst/total, 1e-8, "the largest violation of optimality")
	for k, d := range m.Datasets {
		assert.InDelta(t, distances[k], d.Distance, 1e-10*max(1, distances[k]), "distance of %s", d.Name)
		assert.Equal(t, k > 0 && distances[k] < m.Tau, d.Selected, "%s at %v, with τ = %v", d.Name, distances[k], m.Tau)
		if apart := min(distances[k], m.Tau); apart > 0 {
			objective += parts[k].size * lambdaQ[k] * apart
		}
	}
	assert.InDelta(t, objective/total, m.Objective, 1e-10*max(1, math.Abs(objective/total)), "objective")
}

// variations change a study with at least three sources and six features. They can be combined.
var variations = []struct {
	name  string
	apply func(s *testkit.Study)
}{
	{"no intercepts", func(s *testkit.Study) { s.Options.NoIntercept = true }},
	{"unstandardized", func(s *testkit.Study) { s.Options.NoStandardize = true }},
	{"ridge", func(s *testkit.Study) { s.Options.Ridge = 0.5 }},
	{"alpha", func(s *testkit.Study) { s.Data[0].Alpha, s.Data[2].Alpha = 3, 0.25 }},
	{"all sources", func(s *testkit.Study) { s.Options.Tau = core.Fixed(math.Inf(1)) }},
	{"weights", func(s *testkit.Study) {
		for k, d := range s.Data {
			s.Data[k].Weights = testkit.Uniform(testkit.Rand(uint64(k)), len(d.Y), 0.1, 3)
			s.Data[k].Weights[k] = 0
		}
	}},
	{"offsets", func(s *testkit.Study) {
		for k, d := range s.Data[:3] {
			s.Data[k].Offset = testkit.Uniform(testkit.Rand(uint64(k+9)), len(d.Y), -0.5, 1)
		}
	}},
	{"a lambda-q for each source", func(s *testkit.Study) {
		s.Data[1].LambdaQ, s.Data[2].LambdaQ = core.Fixed(0.2), core.Fixed(0)
	}},
	{"penalty factors", func(s *testkit.Study) {
		_, p := s.X(0).Dims()
		s.Options.PenaltyFactors = testkit.Uniform(testkit.Rand(1), p, 0.5, 2)
		s.Options.PenaltyFactors[4] = 0
	}},
	{"absent features", func(s *testkit.Study) {
		zero := func(float64) float64 { return 0 }
		for k := range s.Data {
			s.MapColumn(k, k, zero)
			s.MapColumn(k, 5, zero)
		}
	}},
	{"a feature constant within a dataset", func(s *testkit.Study) { s.MapColumn(1, 2, func(float64) float64 { return 0.7 }) }},
	{"pooled", func(s *testkit.Study) {
		s.Options.LambdaQ, s.Options.Tau = core.Fixed(math.Inf(1)), core.Fixed(math.Inf(1))
	}},
}

func checkOptimal(t *testing.T, s testkit.Study) {
	s.EachStorage(t, func(t *testing.T, s testkit.Study) { assertOptimal(t, s, fit.Must(t, s)) })
}

func TestOptimality(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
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
	for seed := range uint64(60) {
		rng := testkit.Rand(seed)
		design := testkit.Design{
			Family: testkit.Families[seed%3], Seed: seed,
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
		t.Run(name, func(t *testing.T) { checkOptimal(t, s) })
	}
}

func TestOptimalityAtExtremes(t *testing.T) {
	inf := math.Inf(1)
	wide := testkit.Design{Features: 1500, Rows: []int{25, 40, 30}, Density: 0.3}
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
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
