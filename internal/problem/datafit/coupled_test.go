package datafit_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
)

const rows = 24

// point is a loss, the data to work it out from its definition, and an η.
type point struct {
	datafit.Datafit
	data    core.Dataset
	options core.Options
	eta     []float64
}

func (p point) predictors() int { return len(p.eta) / rows }

// eachPoint runs a subtest for each loss with each kind of η. Some rows have no weight, and most times are tied.
func eachPoint(t *testing.T, test func(t *testing.T, p point)) {
	for name, o := range map[string]core.Options{
		"Efron": {Family: glm.Cox}, "Breslow": {Family: glm.Cox, Ties: core.TiesBreslow}, "multinomial": {Family: glm.Multinomial},
	} {
		for seed, gap := range []float64{0, 0, 30, 2000, 2000} {
			t.Run(fmt.Sprint(name, " with gaps of ", gap), func(t *testing.T) {
				rng := testkit.Rand(uint64(seed))
				d := testkit.Design{Family: o.Family, Seed: uint64(seed), Rows: []int{rows}, Features: 3}.Draw().Data[0]
				d.Weights = testkit.Uniform(rng, rows, 0.2, 3)
				clear(d.Weights[3:6])
				if o.Family == glm.Multinomial {
					copy(d.Y, []float64{0, 1, 2})
				}
				f := datafit.New(o.Family, datafit.Rows{Y: d.Y, Weight: d.Weights, Intercept: true, Events: d.Events, Ties: o.Ties, Classes: 3})
				eta := testkit.Uniform(rng, f.Len(), -2, 2)
				for i := range eta {
					eta[i] += gap * float64(rng.IntN(3)-1)
				}
				test(t, point{f, d, o, eta})
			})
		}
	}
}

// hessian takes central differences of the definition's gradient.
func (p point) hessian() *mat.Dense {
	h := mat.NewDense(len(p.eta), len(p.eta), nil)
	fd.Jacobian(h, func(dst, eta []float64) {
		_, gradient := testkit.Loss(p.data, p.options, eta)
		copy(dst, gradient)
	}, p.eta, &fd.JacobianSettings{Formula: fd.Central, Step: 1e-4})
	return h
}

func TestLossAndResiduals(t *testing.T) {
	eachPoint(t, func(t *testing.T, p point) {
		loss := func(eta []float64) float64 {
			loss, _ := testkit.Loss(p.data, p.options, eta)
			return loss
		}
		assert.InEpsilon(t, loss(p.eta), p.Loss(p.eta), 1e-12)
		residual, _ := datafit.Expansion(p.Datafit, p.eta, rows, true)
		floats.Scale(-1, residual)
		assert.InDeltaSlice(t, fd.Gradient(nil, loss, p.eta, &fd.Settings{Formula: fd.Central, Step: 1e-4}), residual, 1e-6)
	})
}

func TestCurvature(t *testing.T) {
	eachPoint(t, func(t *testing.T, p point) {
		want := p.hessian()
		_, h := datafit.Expansion(p.Datafit, p.eta, rows, true)
		for i, bound := range h.Diagonal {
			unit := make([]float64, len(p.eta))
			unit[i] = 1
			h.Times(unit)
			assert.InDeltaSlice(t, want.RawRowView(i), unit, 1e-6)
			assert.GreaterOrEqual(t, bound, want.At(i, i)-1e-6)
			assert.LessOrEqual(t, bound, 2*want.At(i, i)+1e-4)
		}
		assert.LessOrEqual(t, floats.Sum(h.Diagonal), p.CurvatureBound()+1e-4)

		b := testkit.Matrix(testkit.Rand(1), 4, len(p.eta), 1)
		var products mat.Dense
		products.Product(b, want, b.T())
		assert.InDeltaSlice(t, products.RawMatrix().Data, h.Products(b.RawMatrix()).Data, 1e-5)
	})
}

// With the intercepts minimized out, the Hessian in the coefficients is a Schur complement.
func TestGram(t *testing.T) {
	eachPoint(t, func(t *testing.T, p point) {
		const count = 6
		x, design := testkit.Matrix(testkit.Rand(2), count, rows, 0.5), mat.NewDense(count, len(p.eta), nil)
		var dense, sparse []matrix.Vector
		var predictors []int
		for a := range count {
			dense, sparse = append(dense, matrix.Vector{Value: x.RawRowView(a)}), append(sparse, matrix.Compress(x.RawRowView(a)))
			predictors = append(predictors, a*p.predictors()/count)
			copy(design.RawRowView(a)[predictors[a]*rows:], x.RawRowView(a))
		}
		hessian := p.hessian()
		var want mat.Dense
		want.Product(design, hessian, design.T())
		if free := p.predictors() - 1; free > 0 { // the last intercept may stay as it is
			ones := mat.NewDense(free, len(p.eta), nil)
			for c := range free {
				floats.AddConst(1, ones.RawRowView(c)[c*rows:][:rows])
			}
			var cross, own, solved, absorbed mat.Dense
			cross.Product(ones, hessian, design.T())
			own.Product(ones, hessian, ones.T())
			require.NoError(t, solved.Solve(&own, &cross))
			absorbed.Mul(cross.T(), &solved)
			want.Sub(&want, &absorbed)
		}
		_, h := datafit.Expansion(p.Datafit, p.eta, rows, true)
		for _, columns := range [][]matrix.Vector{dense, sparse} {
			gram, _ := h.Gram(columns, predictors)
			assert.InDeltaSlice(t, want.RawMatrix().Data, gram.Data, 1e-5)
		}
	})
}

// Verweij and van Houwelingen's loss is that of all rows less that of the training rows. A deviance
// also leaves out the least that each can be, which is where each event's η is far above all later rows'.
func TestDeviancesSumToTheCrossValidatedLoss(t *testing.T) {
	eachPoint(t, func(t *testing.T, p point) {
		perfect := make([]float64, len(p.eta))
		for i, y := range p.data.Y {
			if p.options.Family == glm.Cox {
				perfect[i] = 50 * (p.data.Events[i] - 2*y)
			} else {
				perfect[int(y)*rows+i] = 50
			}
		}
		deviance := func(weights []float64) float64 {
			d := p.data
			d.Weights = weights
			loss, _ := testkit.Loss(d, p.options, p.eta)
			least, _ := testkit.Loss(d, p.options, perfect)
			return 2 * (loss - least)
		}
		all := cv.Weighted(p.data.Weights)
		for _, held := range []int{1, 7, len(all)} {
			var sum float64
			for at, d := range p.Deviances(p.eta, all[:held]) {
				sum += p.data.Weights[all[at]] * d
			}
			assert.InDelta(t, deviance(p.data.Weights)-deviance(cv.Only(p.data.Weights, all[held:])), sum, 1e-8)
		}
	})
}

func TestBestInterceptLeavesNoResiduals(t *testing.T) {
	eachPoint(t, func(t *testing.T, p point) {
		if floats.Max(p.eta) > 1000 { // beyond the intercept that stands for a missing class
			floats.Scale(0.05, p.eta)
		}
		for _, lacking := range []float64{-1, 1} {
			eta, d := slices.Clone(p.eta), p.data
			d.Weights = slices.Clone(d.Weights)
			for i, y := range d.Y {
				if y == lacking {
					d.Weights[i] = 0
				}
			}
			p.Reweighted(d.Weights).BestIntercept(eta).AddTo(eta)
			_, gradient := testkit.Loss(d, p.options, eta)
			assert.Less(t, floats.Norm(datafit.Sums(gradient, p.predictors()), math.Inf(1)), 1e-8)
		}
	})
}
