package blas_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/blas/blas64"
)

// tolerance covers the rounding in sums of up to some thousand normal variates.
const tolerance = 1e-10

var bools = []bool{false, true}

type random struct{ *rand.Rand }

func newRandom() random { return random{rand.New(rand.NewPCG(1, 2))} }

// vector returns n normal variates at a random alignment. NaN surrounds them,
// so that a read beyond either end spoils the result.
func (r random) vector(n int) []float64 {
	start := 1 + r.IntN(8)
	x := slices.Repeat([]float64{math.NaN()}, start+n+4)[start : start+n]
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

// matrix returns a rows×cols matrix, or its transpose, with pad NaNs between rows.
func (r random) matrix(trans bool, rows, cols, pad int) blas64.General {
	if trans {
		rows, cols = cols, rows
	}
	a := blas64.General{Rows: rows, Cols: cols, Stride: cols + pad}
	if rows == 0 || cols == 0 {
		return a
	}
	a.Data = r.vector(rows*a.Stride - pad)
	for i := range a.Data {
		if i%a.Stride >= cols {
			a.Data[i] = math.NaN()
		}
	}
	return a
}

func at(trans bool, a blas64.General, i, j int) float64 {
	if trans {
		i, j = j, i
	}
	return a.Data[i*a.Stride+j]
}

func fillNaN(x []float64) {
	for i := range x {
		x[i] = math.NaN()
	}
}

// requireClose compares two slices, in which NaN matches only NaN.
func requireClose(t *testing.T, want, got []float64, context ...any) {
	t.Helper()
	require.Len(t, got, len(want), context...)
	require.InDeltaSlice(t, want, got, tolerance, context...)
}
