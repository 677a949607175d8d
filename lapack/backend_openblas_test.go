//go:build cgo && !purego

package lapack

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/netlib/lapack/lapacke"
)

// Divide and conquer fails too rarely to provoke, so its fallback is called directly.
func TestSVDFallback(t *testing.T) { testSVD(t, new(workspace).iterateQR) }

// A query reads no matrix, so it can be made at sizes that no test could fill.
func TestScratchSizesDoNotWrapAround(t *testing.T) {
	const side = 20724 // of the largest square
	assert.False(t, decomposes(blas64.General{Rows: side + 1, Cols: side + 1, Stride: side + 1}))
	for _, n := range []int{side, side * 2 / 3, 100, 1} {
		m, size := mostEntries/n, make([]float64, 1)
		require.True(t, decomposes(blas64.General{Rows: m, Cols: n, Stride: n}))
		require.True(t, lapacke.Dgesdd('S', m, n, nil, n, nil, nil, n, nil, n, size, -1, nil))
		assert.GreaterOrEqual(t, size[0], float64(3*n*n), "%d×%d", m, n)
	}
}
