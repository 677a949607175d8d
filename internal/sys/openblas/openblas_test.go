//go:build cgo && !purego

package openblas

import (
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCallsWaitForRoom(t *testing.T) {
	room := cap(callers())
	entered, leave := make(chan struct{}, 3*room), make(chan struct{})
	var inside atomic.Int64
	var wg sync.WaitGroup
	for range 3 * room {
		wg.Go(func() {
			Do(func() {
				assert.LessOrEqual(t, inside.Add(1), int64(room))
				entered <- struct{}{}
				<-leave
				inside.Add(-1)
			})
		})
	}
	for range room {
		<-entered
	}
	close(leave)
	wg.Wait()
	assert.Len(t, entered, 2*room)
}

func TestAPanicGivesUpItsRoom(t *testing.T) {
	assert.Panics(t, func() { Do(func() { panic("a bad argument") }) })
	assert.Empty(t, callers())
}
