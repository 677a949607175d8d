//go:build cgo && !purego

package openblas

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
)

// WithThreads gives OpenBLAS that many threads for one test, and returns the function that counts them.
func WithThreads(t *testing.T, count int) func() int {
	t.Helper()
	before := threads()
	t.Cleanup(func() { setThreads(before) })
	if setThreads(count); onOpenMP || threads() != count {
		t.Skip("this build of OpenBLAS has no thread count for the whole process")
	}
	return threads
}

func TestTheLastReleaseRestoresTheThreads(t *testing.T) {
	WithThreads(t, 3)
	Hold()
	Hold()
	Release()
	assert.Equal(t, 1, threads())
	Release()
	assert.Equal(t, 3, threads())
}

func TestACountSetMeanwhileStands(t *testing.T) {
	WithThreads(t, 3)
	Hold()
	setThreads(2)
	Release()
	assert.Equal(t, 2, threads())
}

func TestConcurrentCallsHaveOneThread(t *testing.T) {
	WithThreads(t, 3)
	var wg sync.WaitGroup
	for range 200 {
		wg.Go(func() { Do(func() { assert.Equal(t, 1, threads()) }) })
	}
	wg.Wait()
	assert.Equal(t, 3, threads())
}
