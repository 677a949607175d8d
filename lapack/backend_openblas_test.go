//go:build cgo && !purego

package lapack

import "testing"

// Divide and conquer fails too rarely to provoke, so its fallback is called directly.
func TestSVDFallback(t *testing.T) { testSVD(t, new(workspace).iterateQR) }
