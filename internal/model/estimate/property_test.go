package estimate_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// The properties are seeded and quick, unless -rapid.seed or -rapid.checks says otherwise.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "40", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// instance is a random study for one of the norms, at fixed parameters.
type instance struct {
	norm
	testkit.Case
	layout               core.Shape // of the features, whatever the norm
	lambda, lambdaQ, tau float64
	lacksClass           bool
}

func drawInstance(t *rapid.T, nuclear bool, families []glm.Family) instance {
	c := instance{norm: normOf(core.Shape{})}
	c.layout = core.Shape{Rows: rapid.IntRange(1, 5).Draw(t, "d1"), Cols: rapid.IntRange(1, 6).Draw(t, "d2")}
	if nuclear {
		c.norm = normOf(c.layout)
	}
	d := testkit.Design{
		Family: rapid.SampledFrom(families).Draw(t, "family"), Seed: rapid.Uint64().Draw(t, "seed"),
		Features: c.layout.Rows * c.layout.Cols, Rows: rapid.SliceOfN(rapid.IntRange(15, 60), 2, 5).Draw(t, "rows"),
		Density: rapid.SampledFrom([]float64{1, 0.6}).Draw(t, "density"),
	}
	if d.Family == glm.Multinomial {
		d.Classes = rapid.IntRange(2, 5).Draw(t, "classes")
	}
	c.lambda, c.lambdaQ = rapid.Float64Range(0.01, 0.2).Draw(t, "λ"), rapid.Float64Range(0.002, 0.3).Draw(t, "λq")
	c.tau = rapid.Float64Range(0.5, 6).Draw(t, "τ")
	c.Case = d.Draw().Fixed(c.lambda, c.lambdaQ, c.tau)
	c.Options.NoIntercept, c.Options.NoStandardize = rapid.Bool().Draw(t, "no intercept"), rapid.Bool().Draw(t, "unstandardized")
	c.Options.NoIntercept = c.Options.NoIntercept && d.Family != glm.Cox
	if d.Family == glm.Cox {
		c.Options.Ties = rapid.SampledFrom([]core.Ties{core.TiesEfron, core.TiesBreslow}).Draw(t, "ties")
	}
	for class := range d.Classes {
		c.Options.Classes = append(c.Options.Classes, fmt.Sprint(class))
	}
	rng := testkit.Rand(d.Seed + 1)
	for k := range c.Data {
		data := &c.Data[k]
		if d.Family == glm.Multinomial && rapid.Bool().Draw(t, "lacks a class") {
			c.Relabel(k, float64(rng.IntN(d.Classes)), 0)
			c.lacksClass = true
		}
		copy(data.Y, []float64{1, 0}) // so that none is left out
		copy(data.Events, []float64{1, 1})
		data.Name = fmt.Sprint("dataset", k)
		if rapid.Bool().Draw(t, "weighted") {
			data.Weights, data.Alpha = testkit.Uniform(rng, len(data.Y), 0.2, 2), 0.5+rng.Float64()
		}
		if d.Family != glm.Multinomial && rapid.Bool().Draw(t, "offset") {
			data.Offset = testkit.Uniform(rng, len(data.Y), -0.5, 0.5)
		}
	}
	return c
}

// forAll checks a property of each norm, for testkit.Families.
func forAll(t *testing.T, property func(t *rapid.T, c instance)) {
	forFamilies(t, testkit.Families, property)
}

func forFamilies(t *testing.T, families []glm.Family, property func(t *rapid.T, c instance)) {
	t.Parallel()
	eachNorm(t, func(t *testing.T, n norm) {
		rapid.Check(t, func(t *rapid.T) { property(t, drawInstance(t, n.isNuclear(), families)) })
	})
}

// maybeTuned leaves the parameters to be tuned in some of the cases.
func (c *instance) maybeTuned(t *rapid.T) {
	if rapid.IntRange(0, 3).Draw(t, "tuned if 3") == 3 {
		c.Options.Lambda, c.Options.LambdaQ, c.Options.Tau = core.Param{}, core.Param{}, core.Param{}
	}
}

func TestEverySolutionIsOptimal(t *testing.T) {
	forAll(t, func(t *rapid.T, c instance) {
		c.maybeTuned(t)
		c.optimal(t, c.Case)
	})
}

func TestEveryCoupledSolutionIsOptimal(t *testing.T) {
	forFamilies(t, testkit.Coupled, func(t *rapid.T, c instance) {
		if rapid.IntRange(0, 4).Draw(t, "pooled if 4") == 4 {
			c.Options.LambdaQ, c.Options.Tau = core.Fixed(inf), core.Fixed(inf)
		}
		dense, sparse := c.optimal(t, c.Case), c.Must(t, c.Sparse())
		assert.InEpsilon(t, dense.Objective, sparse.Objective, c.tol/100)
		if !c.lacksClass { // or the penalties may be flat along a shift of one dataset's other classes
			testkit.AssertClose(t, dense, sparse, c.tol)
		}
	})
}

// failures counts the assertions that fail.
type failures struct {
	*testing.T
	count int
}

func (f *failures) Errorf(format string, args ...any) {
	if strings.Contains(fmt.Sprintf(format, args...), "violation of optimality") {
		f.count++
	}
}

func TestAuditNoticesAFitAtOtherParameters(t *testing.T) {
	eachNorm(t, func(t *testing.T, n norm) {
		s := testkit.Design{}.Draw().Fixed(0.04, 0.03, inf)
		m, f := n.optimal(t, s), &failures{T: t}
		m.LambdaQ *= 1.01
		testkit.AssertOptimal(f, s, m)
		assert.Equal(t, 1, f.count)
	})
}

// A DC step is the fit with τ = +Inf in which the sources that were beyond τ have λq = 0.
func TestDCObjectiveNeverRises(t *testing.T) {
	forAll(t, func(t *rapid.T, c instance) {
		step := c.Clone().Fixed(c.lambda, 0, inf)
		near, last := make([]bool, len(c.Data)), inf
		for settled := false; !settled; {
			m := c.Must(t, step)
			var total, change float64
			settled = true
			for k, d := range m.Datasets {
				size := float64(d.Rows)
				if c.Data[k].Weights != nil {
					size = floats.Sum(c.Data[k].Weights)
				}
				paid, _ := step.Data[k].LambdaQ.Value()
				total, change = total+size, change+size*(c.lambdaQ*min(d.Distance, c.tau)-paid*d.Distance)
				if within := d.Distance < c.tau; k > 0 && within != near[k] {
					near[k], settled, step.Data[k].LambdaQ = within, false, core.Fixed(0)
					if within {
						step.Data[k].LambdaQ = core.Fixed(c.lambdaQ)
					}
				}
			}
			objective := m.Objective + change/total
			require.LessOrEqual(t, objective, last+c.tol/10)
			last = objective
		}
		assert.InDelta(t, last, c.Must(t, c.Case).Objective, c.tol/10, "the fit ends where the steps do")
	})
}

func TestZeroTauGivesTheOwnFits(t *testing.T) {
	forAll(t, func(t *rapid.T, c instance) {
		c.Options.NoStandardize = true // or each would have its own scales
		m := c.Must(t, c.Fixed(c.lambda, c.lambdaQ, 0))
		assert.Empty(t, testkit.Selected(m))
		for k, d := range m.Datasets {
			own := c.Must(t, testkit.Case{Data: c.Data[k : k+1], Options: c.Options})
			assert.InDeltaSlice(t, append(own.Coef, own.Intercept), append(d.Coef, d.Intercept), c.tol)
		}
	})
}

func TestLargeLambdaQAndTauPool(t *testing.T) {
	forAll(t, func(t *rapid.T, c instance) {
		c.Options.NoIntercept, c.Options.NoStandardize = true, true // so that stacked rows are the same model
		var stacked core.Dataset
		var x []float64
		for k, d := range c.Data {
			c.Data[k].Alpha = 0
			weights, offset := slices.Repeat([]float64{1}, len(d.Y)), make([]float64, len(d.Y))
			copy(weights, d.Weights)
			copy(offset, d.Offset)
			x, stacked.Y = append(x, c.X(k).RawMatrix().Data...), append(stacked.Y, d.Y...)
			stacked.Weights, stacked.Offset = append(stacked.Weights, weights...), append(stacked.Offset, offset...)
		}
		stacked.X = mat.NewDense(len(stacked.Y), len(x)/len(stacked.Y), x)
		want := c.Must(t, testkit.Case{Data: []core.Dataset{stacked}, Options: c.Options})
		for _, d := range c.Must(t, c.Fixed(c.lambda, 1e3, 1e6)).Datasets {
			assert.InDeltaSlice(t, want.Coef, d.Coef, c.tol)
		}
	})
}

func TestOrderOfTheSourcesDoesNotMatter(t *testing.T) {
	forAll(t, func(t *rapid.T, c instance) {
		c.maybeTuned(t)
		want := c.Must(t, c.Case)
		copy(c.Data[1:], rapid.Permutation(c.Data[1:]).Draw(t, "sources"))
		got := c.Must(t, c.Case)
		slices.SortFunc(got.Datasets, func(a, b core.DatasetFit) int { return strings.Compare(a.Name, b.Name) })
		testkit.AssertClose(t, want, got, c.tol)
	})
}

// assertFollows checks that when every sample's X becomes U·X·Vᵀ, for orthogonal U and V, so do the coefficients.
func (c instance) assertFollows(t *rapid.T, u, v mat.Matrix) {
	turn := func(x []float64) {
		sample := mat.NewDense(c.layout.Rows, c.layout.Cols, x)
		sample.Product(u, mat.DenseCopyOf(sample), v.T())
	}
	want := c.Must(t, c.Case)
	turn(want.Coef)
	for k, d := range c.Data {
		turn(want.Datasets[k].Coef)
		for i := range d.Y {
			turn(c.X(k).RawRowView(i))
		}
	}
	testkit.AssertClose(t, want, c.Must(t, c.Case), c.tol)
}

func TestOrderOfTheFeaturesDoesNotMatter(t *testing.T) {
	permutation := func(t *rapid.T, n int) mat.Matrix {
		var p mat.Dense
		p.Permutation(n, testkit.Rand(rapid.Uint64().Draw(t, "order")).Perm(n))
		return &p
	}
	forAll(t, func(t *rapid.T, c instance) {
		c.maybeTuned(t)
		if !c.isNuclear() { // any order will do, and not only those of whole rows and columns
			c.layout = core.Shape{Rows: c.layout.Rows * c.layout.Cols, Cols: 1}
		}
		c.assertFollows(t, permutation(t, c.layout.Rows), permutation(t, c.layout.Cols))
	})
}

func TestRotatingTheMatricesRotatesTheFit(t *testing.T) {
	rotation := func(t *rapid.T, n int) mat.Matrix {
		var qr mat.QR
		var q mat.Dense
		qr.Factorize(testkit.Matrix(testkit.Rand(rapid.Uint64().Draw(t, "rotation")), n, n, 1))
		qr.QTo(&q)
		return &q
	}
	rapid.Check(t, func(t *rapid.T) {
		c := drawInstance(t, true, testkit.Families)
		c.maybeTuned(t)
		c.Options.NoStandardize = true // the scales belong to the given rows and columns
		c.assertFollows(t, rotation(t, c.layout.Rows), rotation(t, c.layout.Cols))
	})
}

func TestDenseEqualsSparse(t *testing.T) {
	forAll(t, func(t *rapid.T, c instance) {
		c.maybeTuned(t)
		testkit.AssertClose(t, c.Must(t, c.Case), c.Must(t, c.Sparse()), c.tol)
	})
}
