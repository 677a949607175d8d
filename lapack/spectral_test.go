package lapack

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

var none blas64.General

// testSVD checks a routine with the contract of Workspace.SVD.
func testSVD(t *testing.T, svd func(a blas64.General, s []float64, u, vt blas64.General) bool) {
	cases := []mat.Matrix{
		random(24, 6), random(6, 24), random(20, 20), random(70, 64), random(40, 150), gram(30, 3), mat.NewDense(4, 3, nil),
	}
	for i := range 5 * 5 {
		cases = append(cases, random(1+i/5, 1+i%5))
	}
	for _, a := range cases {
		m, n := a.Dims()
		t.Run(fmt.Sprintf("%dx%d", m, n), func(t *testing.T) {
			k := min(m, n)
			s, u, vt := make([]float64, k), padded(random(m, k)), padded(random(k, n))
			require.True(t, svd(padded(a), s, u, vt))
			requireProduct(t, a, dense(u), mat.NewDiagDense(k, s), dense(vt))
			requireOrthonormalRows(t, dense(u).T())
			requireOrthonormalRows(t, dense(vt))
			assert.GreaterOrEqual(t, s[k-1], 0.0)
			for i := 1; i < k; i++ {
				assert.GreaterOrEqual(t, s[i-1], s[i])
			}

			alone := make([]float64, k)
			require.True(t, svd(padded(a), alone, none, none))
			assert.InDeltaSlice(t, s, alone, tolerance)
		})
	}
}

func TestSVD(t *testing.T) { testSVD(t, new(Workspace).SVD) }

func TestEigen(t *testing.T) {
	var w Workspace
	indefinite := gram(40, 40)
	indefinite.SymRankK(indefinite, -1, random(40, 5))
	for _, a := range []mat.Matrix{
		gram(1, 1), gram(2, 2), gram(6, 24), gram(150, 200), gram(30, 3), indefinite,
		mat.NewDense(3, 3, nil), mat.NewDiagDense(4, []float64{2, -1, 2, 0}),
	} {
		n, _ := a.Dims()
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			v, values := padded(a), make([]float64, n)
			require.True(t, w.Eigen(v, values))
			requireProduct(t, a, dense(v).T(), mat.NewDiagDense(n, values), dense(v))
			requireOrthonormalRows(t, dense(v))
			assert.True(t, slices.IsSorted(values))
		})
	}
}

func TestWorkspaceIsReused(t *testing.T) {
	const n = 40
	var w Workspace
	input := padded(gram(n, n))
	a, u, vt := padded(random(n, n)), padded(random(n, n)), padded(random(n, n))
	s, values := make([]float64, n), make([]float64, n)
	decompose := func() {
		copy(a.Data, input.Data)
		w.SVD(a, s, u, vt)
		copy(a.Data, input.Data)
		w.Eigen(a, values)
	}
	decompose()
	first := slices.Concat(s, values, row(u, 0), row(a, 0))

	require.True(t, w.Eigen(padded(gram(100, 100)), make([]float64, 100)))
	assert.Zero(t, testing.AllocsPerRun(3, decompose))
	assert.Equal(t, first, slices.Concat(s, values, row(u, 0), row(a, 0)), "earlier calls changed the result")
}

func TestSpectralRefusesWhatIsNotFinite(t *testing.T) {
	var w Workspace
	for _, v := range notFinite {
		a := gram(5, 5)
		a.SetSym(1, 4, v)
		assert.False(t, w.SVD(padded(a), make([]float64, 5), none, none), v)
		assert.False(t, w.Eigen(padded(a), make([]float64, 5)), v)
	}
}

func TestSpectralShapes(t *testing.T) {
	var w Workspace
	assert.True(t, w.SVD(blas64.General{Rows: 3}, nil, none, none))
	assert.True(t, w.Eigen(none, nil))

	a, two := padded(random(3, 2)), make([]float64, 2)
	assert.Panics(t, func() { w.SVD(a, two[:1], none, none) })
	assert.Panics(t, func() { w.SVD(a, two, padded(random(3, 2)), none) })
	assert.Panics(t, func() { w.Eigen(a, two) })
}

// Only a matrix of one row can have such a stride without gigabytes behind it.
func TestAStrideBeyond32Bits(t *testing.T) {
	wide := func(data ...float64) blas64.General {
		return blas64.General{Rows: 1, Cols: len(data), Stride: math.MaxInt, Data: data}
	}
	var w Workspace
	x := make([]float64, 1)
	for _, a := range []blas64.General{wide(3, 4), padded(mat.NewDense(1, 2, []float64{3, 4}))} {
		u, vt := wide(0), wide(0, 0)
		require.True(t, w.SVD(a, x, u, vt))
		assert.InDelta(t, 4, u.Data[0]*x[0]*vt.Data[1], tolerance)
	}

	require.True(t, w.Eigen(wide(8), x))
	assert.Equal(t, 8.0, x[0])

	factor := wide(4)
	require.True(t, Cholesky(factor))
	CholeskySolve(factor, x)
	assert.Equal(t, 2.0, x[0])
}
