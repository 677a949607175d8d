package matrix_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// coordinates lists its entries backwards, each as two halves, as a coordinate format may.
type coordinates struct{ mat.Matrix }

func (c coordinates) DoNonZero(visit func(i, j int, v float64)) {
	rows, cols := c.Dims()
	for range 2 {
		for at := rows*cols - 1; at >= 0; at-- {
			if v := c.At(at/cols, at%cols); v != 0 {
				visit(at/cols, at%cols, v/2)
			}
		}
	}
}

func eachStorage(t *testing.T, x *mat.Dense, test func(t *testing.T, raw matrix.Raw)) {
	for name, stored := range map[string]mat.Matrix{
		"dense": x, "sparse": testkit.Compress(x), "transposed": mat.DenseCopyOf(x.T()).T(), "coordinates": coordinates{x},
		"compressed columns": testkit.Compress(x.T()).T(),
	} {
		t.Run(name, func(t *testing.T) {
			raw, err := matrix.Wrap(stored, parallel.NewPool(2))
			require.NoError(t, err)
			test(t, raw)
		})
	}
}

func assertMatrix(t *testing.T, want mat.Matrix, got blas64.General) {
	t.Helper()
	var m mat.Dense
	m.SetRawMatrix(got)
	assert.True(t, mat.EqualApprox(want, &m, 1e-10))
}

func TestSummarize(t *testing.T) {
	const rows = 40
	rng := testkit.Rand(1)
	x, w := testkit.Matrix(rng, rows, 6, 0.5), testkit.Uniform(rng, rows, 0.1, 2)
	x.SetCol(0, make([]float64, rows))
	x.SetCol(1, slices.Repeat([]float64{0.1}, rows))
	x.SetCol(2, testkit.Uniform(rng, rows, 1e9, 1e9+1))
	w[0] = 0
	x.Set(0, 1, 1e12)
	eachStorage(t, x, func(t *testing.T, raw matrix.Raw) {
		s := raw.Summarize(w)
		assert.Equal(t, []float64{0, 0}, s.Variance[:2], "round-off is not variance")
		for j := 2; j < 6; j++ {
			mean, variance := stat.PopMeanVariance(mat.Col(nil, j, x), w)
			assert.InEpsilon(t, mean, s.Mean[j], 1e-12)
			assert.InEpsilon(t, variance, s.Variance[j], 1e-10)
		}
	})
}

func TestFindNonFinite(t *testing.T) {
	x := mat.NewDense(3, 2, []float64{1, 0, 0, math.Inf(-1), math.NaN(), 2})
	eachStorage(t, x, func(t *testing.T, raw matrix.Raw) {
		row, col, found := raw.FindNonFinite()
		require.True(t, found)
		assert.Equal(t, []int{1, 1}, []int{row, col})
	})
}

func TestProductsMatchTheExplicitMatrix(t *testing.T) {
	for _, c := range []struct {
		rows, cols int
		mean       float64 // of the first column
		centre     bool
	}{{9, 4, 0, false}, {9, 4, 3, true}, {9, 4, 1e9, true}, {530, 3, 3, true}, {5, 530, 3, true}, {1, 3, 3, false}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			rng := testkit.Rand(2)
			x := testkit.Matrix(rng, c.rows, c.cols, 0.5)
			x.SetCol(0, testkit.Uniform(rng, c.rows, c.mean, c.mean+1))
			x.SetCol(1, slices.Repeat([]float64{0.1}, c.rows))
			factor := testkit.Uniform(rng, c.cols, 0.5, 2)
			eachStorage(t, x, func(t *testing.T, raw matrix.Raw) {
				m := raw.Standardize(raw.Summarize(slices.Repeat([]float64{1}, c.rows)), factor, c.centre)
				origin := m.Origin().Dense(c.cols)
				assert.Equal(t, c.centre, origin[0] != 0)
				var want mat.Dense
				want.Apply(func(_, j int, v float64) float64 { return (v - origin[j]) * factor[j] }, x)
				checkProducts(t, &want, m)
			})
		})
	}
}

func checkProducts(t *testing.T, x *mat.Dense, m matrix.Matrix) {
	rows, cols := m.Dims()
	rng := testkit.Rand(3)
	theta, r, w := testkit.Uniform(rng, cols, -1, 1), testkit.Uniform(rng, rows, -1, 1), testkit.Uniform(rng, rows, 0, 2)
	theta[1], w[rows/2] = 0, 0

	var product, transposed mat.VecDense
	product.MulVec(x, mat.NewVecDense(cols, theta))
	for _, v := range []matrix.Vector{{Value: theta}, matrix.Compress(theta)} {
		got := slices.Repeat([]float64{7}, rows)
		m.MulVec(got, v)
		assert.InDeltaSlice(t, product.RawVector().Data, got, 1e-10, "MulVec")
	}
	transposed.MulVec(x.T(), mat.NewVecDense(rows, r))
	got := slices.Repeat([]float64{7}, cols)
	m.TransMulVec(got, r)
	assert.InDeltaSlice(t, transposed.RawVector().Data, got, 1e-10, "TransMulVec")
	want := slices.Clone(got)
	transposed.MulVec(x.T(), mat.NewVecDense(rows, w))
	got = slices.Repeat([]float64{7}, 2*cols)
	matrix.TransMulVecs(m, got, slices.Concat(r, w))
	assert.InDeltaSlice(t, append(want, transposed.RawVector().Data...), got, 1e-10, "TransMulVecs")

	index := make([]int32, cols)
	for j := range index {
		index[j] = int32(j)
	}
	columns := m.Columns(nil, index)
	for j, column := range columns {
		assert.InDeltaSlice(t, mat.Col(nil, j, x), column.Dense(rows), 1e-12, "column %d", j)
	}
	var gram, kernel mat.Dense
	gram.Product(x.T(), mat.NewDiagDense(rows, w), x)
	assertMatrix(t, &gram, m.Gram(w))
	assertMatrix(t, &gram, matrix.ColumnGram(columns, w))
	kernel.Mul(x, x.T())
	assertMatrix(t, &kernel, m.Kernel())
}

func TestCentre(t *testing.T) {
	rng := testkit.Rand(4)
	x, w := testkit.Matrix(rng, 20, 3, 1), testkit.Uniform(rng, 20, 0.5, 2)
	x.SetCol(1, slices.Repeat([]float64{0.7}, 20))
	columns, mean := make([]matrix.Vector, 3), make([]float64, 3)
	for j := range columns {
		columns[j].Value = mat.Col(nil, j, x)
		mean[j] = stat.Mean(columns[j].Value, w)
	}
	gram := matrix.ColumnGram(columns, w)
	matrix.Centre(gram, mean, floats.Sum(w))
	var want mat.SymDense
	stat.CovarianceMatrix(&want, x, w)
	want.ScaleSym(floats.Sum(w)-1, &want)
	assertMatrix(t, &want, gram)
	assert.Equal(t, []float64{0, 0, 0}, matrix.Row(gram, 1), "a constant column")
}

func TestVectorsMatchSlices(t *testing.T) {
	const n = 5
	w := []float64{2, 3, 5, 7, 11}
	vectors := []matrix.Vector{{}}
	slicesOf := [][]float64{make([]float64, n)}
	for _, x := range [][]float64{{0, 0, 0, 0, 0}, {1, 0, -2, 0, 3}, {0, 4, -2, 0, 0}} {
		vectors, slicesOf = append(vectors, matrix.Vector{Value: x}, matrix.Compress(x)), append(slicesOf, x, x)
	}
	for a, v := range vectors {
		x := slicesOf[a]
		weighted := floats.MulTo(make([]float64, n), w, x)
		assert.Equal(t, x, v.Dense(n))
		assert.Equal(t, floats.Sum(weighted), v.Dot(w))
		first, second := v.Moments(w)
		assert.Equal(t, []float64{floats.Sum(weighted), floats.Dot(weighted, x)}, []float64{first, second})
		got := slices.Clone(w)
		v.AddWeightedTo(got, 2, w)
		assert.Equal(t, floats.AddScaledTo(make([]float64, n), w, 2, weighted), got)
		for b, other := range vectors {
			assert.Equal(t, floats.SubTo(make([]float64, n), x, slicesOf[b]), matrix.Combine(1, v, -1, other).Dense(n))
		}
	}
}

func TestMostlyZeroInputIsHeldAsSparse(t *testing.T) {
	const rows, cols = 60, 30
	x := testkit.Matrix(testkit.Rand(4), rows, cols, 0.08)
	eachStorage(t, x, func(t *testing.T, raw matrix.Raw) {
		m := raw.Standardize(raw.Summarize(slices.Repeat([]float64{1}, rows)), slices.Repeat([]float64{1}, cols), true)
		assert.Less(t, m.Stored(), rows*cols/8)
		checkProducts(t, x, m)
	})
}
