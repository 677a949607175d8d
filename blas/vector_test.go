package blas_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/blas"
)

// lengths covers every tail of every unrolled loop, and one long vector.
func lengths() []int {
	all := []int{1001}
	for n := range 50 {
		all = append(all, n)
	}
	return all
}

func TestDotAndMoments(t *testing.T) {
	r := newRandom()
	for _, n := range lengths() {
		w, x := r.vector(n), r.vector(n)
		var first, second float64
		for i := range n {
			first += w[i] * x[i]
			second += w[i] * x[i] * x[i]
		}
		wx, wxx := blas.Moments(w, x)
		requireClose(t, []float64{first, first, second}, []float64{blas.Dot(w, x), wx, wxx}, "n=%d", n)
	}
}

func TestAxpyAndAxpyMul(t *testing.T) {
	const alpha = -0.7
	r := newRandom()
	for _, n := range lengths() {
		w, x, y := r.vector(n), r.vector(n), r.vector(n+4) // The end of y must not change.
		want := slices.Clone(y)

		for i := range n {
			want[i] += alpha * x[i]
		}
		blas.Axpy(alpha, x, y[:n])
		requireClose(t, want, y, "Axpy n=%d", n)

		for i := range n {
			want[i] += alpha * w[i] * x[i]
		}
		blas.AxpyMul(alpha, w, x, y[:n])
		requireClose(t, want, y, "AxpyMul n=%d", n)
	}
}

func TestGemv(t *testing.T) {
	r := newRandom()
	for _, trans := range bools {
		for m := range 21 {
			for n := range 21 {
				a, x, y := r.matrix(trans, m, n, r.IntN(3)), r.vector(n), r.vector(m+4)
				want := slices.Clone(y)
				for i := range m {
					want[i] = 0
					for j := range n {
						want[i] += at(trans, a, i, j) * x[j]
					}
				}
				fillNaN(y[:m])
				blas.Gemv(trans, a, x, y[:m])
				requireClose(t, want, y, "%d×%d trans=%t", m, n, trans)
			}
		}
	}
}

func TestVectorKernelsDoNotAllocate(t *testing.T) {
	a := newRandom().matrix(false, 9, 9, 0)
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		var w, x, y [9]float64
		blas.Axpy(blas.Dot(x[:], y[:]), x[:], y[:])
		blas.AxpyMul(1, w[:], x[:], y[:])
		blas.Moments(w[:], x[:])
		blas.Gemv(false, a, x[:], y[:])
		blas.Gemv(true, a, x[:], y[:])
	}))
}

func TestVectorKernelsRejectWrongLengths(t *testing.T) {
	r := newRandom()
	a, two, three := r.matrix(false, 2, 3, 0), r.vector(2), r.vector(3)
	require.Panics(t, func() { blas.Dot(three, two) })
	require.Panics(t, func() { blas.Axpy(1, three, two) })
	require.Panics(t, func() { blas.AxpyMul(1, two, three, three) })
	require.Panics(t, func() { blas.AxpyMul(1, three, three, two) })
	require.Panics(t, func() { blas.Moments(two, three) })
	require.Panics(t, func() { blas.Gemv(true, a, three, two) })

	a.Data = a.Data[:5]
	require.Panics(t, func() { blas.Gemv(false, a, three, two) })
}

func TestExp(t *testing.T) {
	r := newRandom()
	for _, n := range lengths() {
		x := append(r.vector(n), 0, 1e-20, -700, 707.9, math.Inf(1), math.Inf(-1))
		for i := range n {
			x[i] *= float64(i % 100)
		}
		got := append(slices.Clone(x), math.NaN(), 5)
		blas.Exp(got[:len(got)-1])
		for i, v := range x {
			require.InEpsilon(t, math.Exp(max(-708, min(708, v))), got[i], 1e-15, "x=%g", v)
		}
		assert.True(t, math.IsNaN(got[len(x)]))
		assert.InDelta(t, 5, got[len(x)+1], 0)
	}
}
