package memory

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestBallastPutsOffTheNextCollection(t *testing.T) {
	next := func() uint64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return stats.NextGC
	}
	ballast = nil
	before := next()
	CollectLess()
	assert.Greater(t, next(), before+before/2)
}
