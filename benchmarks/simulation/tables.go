package main

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/input/simulate"
)

var (
	sparseDesigns = []string{"ho-s", "ho-d", "he-s", "he-d"}
	traceDesigns  = []string{"trace-linear", "trace-logit"}

	byDefault  = arm{name: "default"}
	target     = plain(core.MethodTarget)
	intervals  = arm{name: "95% intervals", options: core.Options{Intervals: 0.95}}
	oraclePool = arm{name: "oracle pool / ★", options: starred(core.MethodPool).options, oracle: true}
)

func plain(m core.Method) arm { return arm{name: string(m), options: core.Options{Method: m}} }

func starred(m core.Method) arm {
	return arm{name: string(m) + " / ★", options: core.Options{Method: m, Refine: core.RefineFineTune}}
}

func renamed(name string, a arm) arm {
	a.name = name
	return a
}

var tables = []table{
	{
		name: "sparse", title: "ℓ2 error, with (TPR, TNR)", show: []string{"before", "error", "TPR"},
		cases: designs(sparseDesigns, simulate.Config{}, nil),
		arms: []arm{
			target, oraclePool, renamed("blind pool / ★", starred(core.MethodPool)), plain(core.MethodAggregate),
			starred(core.MethodDetect), {name: "transfusion / ★", options: starred(core.MethodTransFusion).options, oracle: true},
			plain(core.MethodGLMTrans), plain(core.MethodTransLasso), starred(core.MethodTN), byDefault,
		},
	},
	{
		name: "enlarged", title: "ℓ2 error / ★ / λ of pooling the useful sources", show: []string{"before", "error", "lambda"},
		cases: designs(sparseDesigns, simulate.Config{Harmful: simulate.None}, unshift),
		arms: []arm{
			{name: "λ validated on all rows", options: core.Options{Method: core.MethodPool, Refine: core.RefineFineTune, ValidateAllRows: true}},
			renamed("λ validated on target rows", starred(core.MethodPool)),
		},
	},
	{
		name: "lowrank", title: "Frobenius error, with (TPR, TNR)", show: []string{"before", "error", "TPR"},
		cases: designs(traceDesigns, simulate.Config{}, nil),
		arms:  []arm{target, renamed("blind pool / ★", starred(core.MethodPool)), oraclePool, starred(core.MethodTN), byDefault},
	},
	{
		name: "default", title: "Error of the default fit, with (TPR, TNR)", show: []string{"error", "TPR"},
		cases: designs(append(sparseDesigns[:4:4], traceDesigns...), simulate.Config{}, nil), arms: []arm{byDefault},
	},
	{
		// The bounds are 5% above the means of the first ten draws, at the time of the figures in docs/accuracy.md.
		name: "figures", title: "Error of the default fit, with (TPR, TNR)", show: []string{"error", "TPR"},
		cases: slices.Concat(designs([]string{"ho-s", "he-d", "trace-linear", "trace-logit"}, simulate.Config{}, nil),
			variants(glm.Cox, "ho-s"), variants(glm.Multinomial, "ho-s")),
		arms: []arm{byDefault}, most: []float64{0.155, 0.21, 0.526, 1.11, 0.303, 0.677},
	},
	{
		name: "useless", title: "Error when no source is useful", show: []string{"error"},
		cases: append(designs([]string{"ho-s", "he-d", "trace-linear"}, simulate.Config{Useful: simulate.None}, nil),
			scenario{others: pureNoise}.named("noise"), scenario{others: opposite}.named("opposite"),
			scenario{others: unrelated, family: glm.Binomial}.named("unrelated, binomial")),
		arms: []arm{target, byDefault},
	},
	{
		name: "equal", title: "Error when every source equals the target", show: []string{"error"},
		cases: []testCase{
			scenario{others: same}.named("gaussian"), scenario{others: same, family: glm.Binomial}.named("binomial"),
			scenario{others: same, dense: true}.named("dense, weak"),
		},
		arms: []arm{plain(core.MethodPool), byDefault},
	},
	{
		name: "beyond", title: "Mean deviance on fresh rows of the target", show: []string{"loss"},
		cases: []testCase{
			scenario{sizes: []int{40, 200, 1200}}.named("sizes 1:30"), scenario{intercepts: 2}.named("intercepts"),
			scenario{correlation: 0.9}.named("correlation 0.9"), scenario{dense: true}.named("dense, weak"),
			scenario{targetRows: 30}.named("n₀ = 30"), scenario{family: glm.Binomial}.named("binomial"),
			scenario{family: glm.Poisson}.named("poisson"),
		},
		arms: []arm{
			target, plain(core.MethodPool), renamed("pool ★", starred(core.MethodPool)), renamed("transfusion ★", starred(core.MethodTransFusion)),
			plain(core.MethodAggregate), plain(core.MethodDetect), plain(core.MethodGLMTrans), plain(core.MethodTransLasso), byDefault,
		},
	},
	{
		name: "intervals", title: "Coverage of zero / non-zero coefficients / mean width", show: []string{"zero", "non-zero", "width"},
		cases: append(designs([]string{"ho-s", "he-d"}, simulate.Config{}, nil),
			louder("ho-s"), louder("he-d"), scenario{correlation: 0.9}.named("correlation 0.9"),
			scenario{family: glm.Binomial}.named("binomial"), scenario{family: glm.Poisson}.named("poisson")),
		arms: []arm{intervals},
	},
	{
		name: "families", title: "Error for survival times and for classes, with (TPR, TNR)", show: []string{"error", "TPR"},
		cases: slices.Concat(variants(glm.Cox, "ho-s", "he-d", "trace-linear"), variants(glm.Multinomial, "ho-s", "he-d", "trace-linear")),
		arms:  []arm{target, renamed("blind pool", plain(core.MethodPool)), byDefault},
	},
	{
		name: "cox-intervals", title: "Coverage of zero / non-zero log hazard ratios / mean width", show: []string{"zero", "non-zero", "width"},
		cases: variants(glm.Cox, "ho-s", "he-d"), arms: []arm{intervals},
	},
}

// designs returns a case for each of the paper's designs, with change applied to each draw if it is not nil.
func designs(names []string, config simulate.Config, change func(*simulate.Replicate)) []testCase {
	var cases []testCase
	for _, name := range names {
		cases = append(cases, testCase{name, func(seed uint64) (*sample, error) {
			config := config
			config.Design, config.Seed = name, seed
			s, err := simulate.Draw(config)
			if err == nil && change != nil {
				change(s)
			}
			return &sample{Replicate: s}, err
		}})
	}
	return cases
}

// variants returns the paper's designs with another family's response.
func variants(family glm.Family, names ...string) []testCase {
	cases := designs(names, simulate.Config{Family: family}, nil)
	for at, name := range names {
		cases[at].name = family.String() + ", " + strings.TrimSuffix(name, "-linear")
	}
	return cases
}

// unshift moves the sources' first coefficient from −0.4 back to the target's.
func unshift(s *simulate.Replicate) {
	for _, d := range s.Sources {
		floats.AddScaled(d.Y, 2*s.Coef[0], mat.Col(nil, 0, d.X))
	}
}

// louder returns a design with noise of standard deviation 100, and the same coefficients.
func louder(design string) testCase {
	c := designs([]string{design}, simulate.Config{}, func(s *simulate.Replicate) {
		rng := testkit.Rand(math.Float64bits(s.Target.Y[0]))
		for _, d := range append([]core.Dataset{s.Target}, s.Sources...) {
			for i := range d.Y {
				d.Y[i] += math.Sqrt(100*100-1) * rng.NormFloat64()
			}
		}
	})[0]
	c.name += ", noise 100"
	return c
}
