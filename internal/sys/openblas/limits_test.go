package openblas

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMostCallers(t *testing.T) {
	for build, want := range map[string]int{
		"Haswell MAX_THREADS=64":              64,
		"USE_OPENMP Zen MAX_THREADS=512":      512,
		"Haswell MAX_THREADS=2":               25,
		"Haswell SINGLE_THREADED":             1,
		"USE_LOCKING Haswell SINGLE_THREADED": 25,
	} {
		assert.Equal(t, want, mostCallers("OpenBLAS 0.3.21 DYNAMIC_ARCH "+build), build)
	}
}
