package lapack

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

const tolerance = 1e-10

// notFinite lists the values that every decomposition must refuse.
var notFinite = []float64{math.NaN(), math.Inf(1), math.Inf(-1)}

// random returns a matrix of normal variates that depend only on its shape.
func random(rows, cols int) *mat.Dense {
	r := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(_, _ int, _ float64) float64 { return r.NormFloat64() }, a)
	return a
}

// gram returns a symmetric n×n matrix of rank min(n, rank).
func gram(n, rank int) *mat.SymDense {
	var a mat.SymDense
	a.SymOuterK(1/float64(rank), random(n, rank))
	return &a
}

// padded returns a copy of a with NaN between its rows, to catch a wrong stride.
func padded(a mat.Matrix) blas64.General {
	const pad = 3
	rows, cols := a.Dims()
	g := blas64.General{Rows: rows, Cols: cols, Stride: cols + pad}
	g.Data = slices.Repeat([]float64{math.NaN()}, rows*g.Stride)
	g.Data = slices.Clip(g.Data[:len(g.Data)-pad]) // as a view of a larger matrix ends
	dense(g).Copy(a)
	return g
}

func dense(a blas64.General) *mat.Dense {
	var d mat.Dense
	d.SetRawMatrix(a)
	return &d
}

// requireProduct checks that the factors multiply to want.
func requireProduct(t *testing.T, want mat.Matrix, factors ...mat.Matrix) {
	t.Helper()
	var difference mat.Dense
	difference.Product(factors...)
	difference.Sub(&difference, want)
	require.InDelta(t, 0, mat.Norm(&difference, 2), tolerance)
}

func requireOrthonormalRows(t *testing.T, a mat.Matrix) {
	t.Helper()
	n, _ := a.Dims()
	requireProduct(t, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), a, a.T())
}
