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
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/solver/lasso"
)

const s2, t2, noise = 4.0, 1.0, 0.5

// draw returns a target and six sources from the package's own model, without intercepts or standardizing.
func draw(t *testing.T, p, targetRows, rows int) (*problem.Study, []core.Dataset) {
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
	for _, n := range append([]int{targetRows}, slices.Repeat([]int{rows}, 6)...) {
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

var allSources = []int{1, 2, 3, 4, 5, 6}

func TestEvidenceFindsTheVariances(t *testing.T) {
	for _, p := range []int{150, 250} { // on either side of the direct solver's limit
		t.Run(fmt.Sprint(p), func(t *testing.T) {
			study, _ := draw(t, p, 30, 300)
			first := learnPriors(t.Context(), study, allSources)[0]
			assert.InEpsilon(t, s2, first.s2, 0.3)
			assert.InEpsilon(t, t2, first.t2, 0.2)
			assert.InEpsilon(t, noise, first.dispersion, 0.3)
		})
	}
}

// Both solvers are held against the posterior mean as kriging gives it, in the space of all sources' rows.
func TestNewtonStepsReachThePosteriorMean(t *testing.T) {
	for _, p := range []int{20, 210} {
		const rows = 40
		study, data := draw(t, p, 30, rows)
		l := &learner{ctx: t.Context(), study: study, sources: study.Data[1:], p: p, known: true, point: make([]float64, 7*p)}
		l.prior = prior{root: problem.Diagonal(slices.Repeat([]float64{1}, p)), s2: 0.2, t2: 0.05}
		l.own = []float64{0.05, 0.05, 0.01, 0.2, 0.05, 1}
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
				return v*(l.s2+l.own[i/rows]) + noise
			case i/rows == j/rows:
				return v * (l.s2 + l.own[i/rows])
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

// kriging returns the posterior mean of a gaussian process, and its evidence with the dispersion
// integrated out, which is |K|^(−1/2)·(yᵀK⁻¹y)^(−(n−1)/2).
func kriging(t *testing.T, x mat.Matrix, y []float64, variance float64) (coef []float64, evidence float64) {
	var kernel mat.SymDense
	kernel.SymOuterK(variance, x)
	for i := range y {
		kernel.SetSym(i, i, kernel.At(i, i)+1)
	}
	var dual, mean mat.VecDense
	require.NoError(t, dual.SolveVec(&kernel, mat.NewVecDense(len(y), y)))
	mean.MulVec(x.T(), &dual)
	mean.ScaleVec(variance, &mean)
	logDet, _ := mat.LogDet(&kernel)
	return mean.RawVector().Data, -logDet/2 - float64(len(y)-1)/2*math.Log(floats.Dot(y, dual.RawVector().Data))
}

// A small target's basis spans its rows. A large one's is widened as far as matters, and its evidence is estimated.
func TestACandidateIsAGaussianProcess(t *testing.T) {
	for _, c := range []struct {
		rows, p        int
		coef, evidence float64
	}{{30, 50, 1e-8, 1e-7}, {400, 600, 0.03, 3}} {
		study, data := draw(t, c.p, c.rows, 10)
		x, y := data[0].X.(*mat.Dense), data[0].Y
		b := newBasis(t.Context(), study, prior{root: problem.Diagonal(slices.Repeat([]float64{1}, c.p)), mean: make([]float64, c.p), s2: 1, dispersion: 1})
		half := study.Target.Fold(cv.Split{Train: cv.Weighted(slices.Repeat([]float64{1}, c.rows/2))})
		var differences []float64
		for _, signal := range []float64{0.5, 2, 8} {
			check := func(b *basis, d *problem.Data) {
				variance := signal / float64(c.p)
				want, exact := kriging(t, x.Slice(0, d.UsedRows, 0, c.p), y[:d.UsedRows], variance)
				beta, evidence := (&candidate{basis: b, spread: variance}).fit(d, nil)
				got, _ := b.coefficients(beta)
				assert.Less(t, floats.Distance(want, got.Value, 2), c.coef*floats.Norm(want, 2), "%d of %d rows", d.UsedRows, c.rows)
				if d == study.Target {
					differences = append(differences, exact-evidence)
				}
			}
			check(b, study.Target)
			check(b.leadingPart(), half)
		}
		assert.InDelta(t, floats.Min(differences), floats.Max(differences), c.evidence, "%d rows", c.rows)
	}
}

func TestAPoorSourceFades(t *testing.T) {
	_, data := draw(t, 60, 30, 200)
	floats.Scale(-1, data[6].Y)
	study, err := problem.NewStudy(t.Context(), problem.Inputs(data[0], data[1:]...), core.Options{}, lasso.Norm{})
	require.NoError(t, err)
	weights := Learn(t.Context(), study, allSources).Weights
	assert.Less(t, weights[6], slices.Min(weights[1:6])/4)
	assert.InDelta(t, 1, floats.Sum(weights), 0.05)
}
