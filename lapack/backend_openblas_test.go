//go:build cgo && !purego

package lapack

import (
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
)

// Divide and conquer fails too rarely to provoke, so its fallback is called directly.
func TestSVDFallback(t *testing.T) {
	var w workspace
	testSVD(t, func(a blas64.General, s []float64, u, vt blas64.General) bool {
		return w.iterateQR(a, s, u, vt)
	})
}
