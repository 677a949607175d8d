package ridge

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
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/lasso"
)

const s2, t2, noise = 4.0, 1.0, 0.5

// draw returns a target and six sources from the package's own model, without intercepts or standardizing.
func draw(t *testing.T, p, rows int) (*problem.Study, []core.Dataset) {
	rng := testkit.Rand(1)
	normal := func(n int, variance float64) *mat.VecDense {
		v := mat.NewVecDense(n, nil)
		for i := range n {
			v.SetVec(i, math.Sqrt(variance)*rng.NormFloat64())
		}
		return v
	}
	mean := normal(p, s2/float64(p))
	var data []core.Dataset
	for _, n := range append([]int{30}, slices.Repeat([]int{rows}, 6)...) {
		x, theta, y := mat.NewDense(n, p, normal(n*p, 1).RawVector().Data), normal(p, t2/float64(p)), new(mat.VecDense)
		theta.AddVec(theta, mean)
		y.MulVec(x, theta)
		y.AddVec(y, normal(n, noise))
		data = append(data, core.Dataset{X: x, Y: y.RawVector().Data})
	}
	study, err := problem.NewStudy(t.Context(), problem.Inputs(data[0], data[1:]...), core.Options{NoIntercept: true, NoStandardize: true}, lasso.Norm{})
	require.NoError(t, err)
	return study, data
}

// The iteration does not take a last step of under 15%. With many rows for each feature that step would close
// the gap, and with few about half of it. The mean's variance also has the sampling error of only p numbers.
func TestEvidenceFindsTheVariances(t *testing.T) {
	for _, p := range []int{150, 250} { // on either side of the direct solver's limit
		for rows, left := range map[int]float64{5 * p: 0.15, 300: 0.3} {
			t.Run(fmt.Sprint(p, "x", rows), func(t *testing.T) {
				study, _ := draw(t, p, rows)
				first := learnPriors(t.Context(), study, study.Data[1:])[0]
				assert.InEpsilon(t, s2, first.s2, 2*math.Sqrt(2/float64(p)))
				assert.InEpsilon(t, t2, first.t2, left)
				assert.InEpsilon(t, noise, first.dispersion, left)
			})
		}
	}
}

// Both solvers are held against the posterior mean as kriging gives it, in the space of all sources' rows.
func TestNewtonStepsReachThePosteriorMean(t *testing.T) {
	for _, p := range []int{20, 210} {
		const rows = 40
		study, data := draw(t, p, rows)
		l := &learner{ctx: t.Context(), study: study, sources: study.Data[1:], p: p, known: true, point: make([]float64, 7*p)}
		l.prior = prior{root: problem.Diagonal(slices.Repeat([]float64{1}, p)), s2: 0.2, t2: 0.05}
		l.precision = slices.Repeat([]float64{1 / noise}, 6)
		l.expand()
		for range 12 {
			l.step()
		}

		var stacked, y []float64
		for _, d := range data[1:] {
			stacked, y = append(stacked, d.X.(*mat.Dense).RawMatrix().Data...), append(y, d.Y...)
		}
		x, kernel := mat.NewDense(len(y), p, stacked), new(mat.Dense)
		kernel.Mul(x, x.T())
		kernel.Apply(func(i, j int, v float64) float64 {
			switch {
			case i == j:
				return v*(l.s2+l.t2) + noise
			case i/rows == j/rows:
				return v * (l.s2 + l.t2)
			}
			return v * l.s2
		}, kernel)
		var dual, want mat.VecDense
		require.NoError(t, dual.SolveVec(kernel, mat.NewVecDense(len(y), y)))
		want.MulVec(x.T(), &dual)
		want.ScaleVec(l.s2, &want)
		assert.InDeltaSlice(t, want.RawVector().Data, l.result().mean, 1e-7, "%d features", p)
	}
}

func TestEvidenceIsThatOfAGaussianProcess(t *testing.T) {
	study, data := draw(t, 50, 10)
	x, y := data[0].X, data[0].Y
	b := newBasis(t.Context(), study, prior{root: problem.Diagonal(slices.Repeat([]float64{1}, 50)), mean: make([]float64, 50), dispersion: 1})
	var differences []float64
	for _, variance := range []float64{0.01, 0.1, 3} {
		var kernel mat.SymDense
		kernel.SymOuterK(variance, x)
		for i := range y {
			kernel.SetSym(i, i, kernel.At(i, i)+1)
		}
		var dual, want mat.VecDense
		require.NoError(t, dual.SolveVec(&kernel, mat.NewVecDense(len(y), y)))
		want.MulVec(x.T(), &dual)
		want.ScaleVec(variance, &want)
		c := &candidate{basis: b, free: variance}
		fit := c.fit(study.Target, nil)
		coef, _ := c.coefficients(fit.beta)
		assert.InDeltaSlice(t, want.RawVector().Data, coef.Value, 1e-8)

		// With the dispersion integrated out, the evidence is |K|^(−1/2)·(yᵀK⁻¹y)^(−(n−1)/2).
		logDet, _ := mat.LogDet(&kernel)
		exact := -logDet/2 - float64(len(y)-1)/2*math.Log(floats.Dot(y, dual.RawVector().Data))
		differences = append(differences, exact-fit.evidence)
	}
	assert.InDelta(t, floats.Min(differences), floats.Max(differences), 1e-7)
}
