package blas_test

import (
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/blas"
)

// shapes lists m, n and k: all small ones, and some that span several blocks.
func shapes() [][3]int {
	all := [][3]int{{20, 20, 20}, {131, 7, 300}, {5, 250, 520}}
	for m := range 8 {
		for n := range 8 {
			all = append(all, [3]int{m, n, 0}, [3]int{m, n, 1}, [3]int{m, n, 5})
		}
	}
	return all
}

// naiveGemm returns the data that Gemm should leave in c, padding included.
func naiveGemm(transA, transB bool, k int, alpha float64, a, b blas64.General, beta float64, c blas64.General) []float64 {
	want := slices.Clone(c.Data)
	for i := range c.Rows {
		for j := range c.Cols {
			var sum float64
			if beta != 0 {
				sum = beta * at(false, c, i, j)
			}
			for l := range k {
				sum += alpha * at(transA, a, i, l) * at(transB, b, l, j)
			}
			want[i*c.Stride+j] = sum
		}
	}
	return want
}

func TestGemm(t *testing.T) {
	r := newRandom()
	for _, s := range shapes() {
		m, n, k := s[0], s[1], s[2]
		for _, trans := range [][2]bool{{false, false}, {false, true}, {true, false}, {true, true}} {
			for _, beta := range []float64{0, 1, -0.5} {
				a, b := r.matrix(trans[0], m, k, r.IntN(3)), r.matrix(trans[1], k, n, r.IntN(3))
				c := r.matrix(false, m, n, r.IntN(3))
				if beta == 0 {
					fillNaN(c.Data)
				}
				want := naiveGemm(trans[0], trans[1], k, 1.5, a, b, beta, c)
				blas.Gemm(trans[0], trans[1], 1.5, a, b, beta, c)
				requireClose(t, want, c.Data, "shape=%v trans=%v beta=%g", s, trans, beta)
			}
		}
	}
}

func TestSyrk(t *testing.T) {
	r := newRandom()
	for _, s := range shapes() {
		n, k := s[0], s[2]
		for _, trans := range bools {
			for _, beta := range []float64{0, 1, -0.5} {
				a, c := r.matrix(trans, n, k, r.IntN(3)), r.matrix(false, n, n, r.IntN(3))
				if beta == 0 {
					fillNaN(c.Data)
				}
				want := naiveGemm(trans, !trans, k, 1.5, a, a, beta, c)
				for i := range n {
					for j := range i {
						want[i*c.Stride+j] = want[j*c.Stride+i]
						c.Data[i*c.Stride+j] = math.NaN()
					}
				}
				blas.Syrk(trans, 1.5, a, beta, c)
				requireClose(t, want, c.Data, "n=%d k=%d trans=%t beta=%g", n, k, trans, beta)
			}
		}
	}
}

func TestProductsRejectWrongShapes(t *testing.T) {
	r := newRandom()
	a, c := r.matrix(false, 2, 3, 0), r.matrix(false, 2, 2, 0)
	require.Panics(t, func() { blas.Gemm(false, false, 1, a, a, 0, c) })
	require.Panics(t, func() { blas.Gemm(true, false, 1, a, a, 0, c) })
	require.Panics(t, func() { blas.Syrk(true, 1, a, 0, c) })

	a.Stride = 2
	require.Panics(t, func() { blas.Syrk(false, 1, a, 0, c) })
}

func TestSameBitsAtAnyAlignmentAndConcurrently(t *testing.T) {
	for _, n := range []int{13, 150} {
		results := make([][]float64, 8)
		var wg sync.WaitGroup
		for offset := range results {
			wg.Go(func() {
				r := newRandom()
				a, c, y := r.matrix(false, n, n, 0), r.matrix(false, n, n, 0), r.vector(n)
				a.Data = append(make([]float64, offset, offset+n*n), a.Data...)[offset:]
				blas.Syrk(true, 1, a, 0, c)
				blas.Gemm(false, true, 1, a, a, 1, c)
				blas.Gemv(false, a, c.Data[:n], y)
				results[offset] = slices.Concat(c.Data, y)
			})
		}
		wg.Wait()
		for _, result := range results[1:] {
			assert.True(t, slices.Equal(results[0], result), "n=%d", n)
		}
	}
}

// Only a matrix of one row can have such a stride without gigabytes behind it.
func TestProductsWithAStrideBeyond32Bits(t *testing.T) {
	wide := func(data ...float64) blas64.General {
		return blas64.General{Rows: 1, Cols: len(data), Stride: math.MaxInt, Data: data}
	}
	a, c := wide(3, 4), wide(1)
	blas.Gemm(false, true, 1, a, a, 1, c)
	assert.Equal(t, 26.0, c.Data[0])
	blas.Syrk(false, 1, a, 1, c)
	assert.Equal(t, 51.0, c.Data[0])
}

func TestAStrideCannotWrapAroundIntoTheData(t *testing.T) {
	a := blas64.General{Rows: 4, Cols: 1, Stride: math.MaxInt / 2, Data: make([]float64, 4)}
	assert.PanicsWithValue(t, "blas: matrix does not fit its stride and data", func() {
		blas.Gemv(false, a, make([]float64, 1), make([]float64, 4))
	})
}
