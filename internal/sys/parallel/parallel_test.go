package parallel_test

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/sys/parallel"
)

func TestEachRunsEveryJobOnce(t *testing.T) {
	assert.Equal(t, runtime.GOMAXPROCS(0), parallel.NewPool(0).Threads())
	for _, threads := range []int{1, 2, 7} {
		pool := parallel.NewPool(threads)
		for _, n := range []int{0, 1, 3, 100} {
			runs := make([]int, n)
			require.NoError(t, pool.Each(t.Context(), n, func(i int) error { runs[i]++; return nil }))
			assert.Equal(t, slices.Repeat([]int{1}, n), runs)
		}
	}
}

func TestNestedLoopsShareTheThreads(t *testing.T) {
	for _, threads := range []int{1, 2, 7} {
		synctest.Test(t, func(t *testing.T) {
			pool := parallel.NewPool(threads)
			var running atomic.Int32
			release := make(chan struct{})
			var loop func(depth int) error
			loop = func(depth int) error {
				if depth > 0 {
					return pool.Each(t.Context(), 3, func(int) error { return loop(depth - 1) })
				}
				running.Add(1)
				<-release
				running.Add(-1)
				return nil
			}
			done := make(chan error)
			go func() { done <- loop(3) }()
			for left := 27; left > 0; left-- {
				synctest.Wait()
				assert.EqualValues(t, min(threads, left), running.Load(), "%d threads, %d jobs left", threads, left)
				release <- struct{}{}
			}
			assert.NoError(t, <-done)
		})
	}
}

// The loop inside the Once lends a token while it waits, and every token then goes to a job that waits for the Once.
func TestLoopInsideAOnceEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // which fails on a deadlock
		pool := parallel.NewPool(3)
		var waiters atomic.Int32
		second, release := make(chan struct{}), make(chan struct{})
		ended := make(chan struct{}) // stands in for the Once, since synctest cannot see a wait for a mutex
		go pool.Run(2, func(job int) {
			if job == 1 {
				<-second
				pool.Run(5, func(int) { waiters.Add(1); <-ended })
				return
			}
			pool.Run(2, func(inner int) {
				if inner == 0 {
					<-second
				} else {
					close(second)
					<-release
				}
			})
			close(ended)
		})
		synctest.Wait()
		assert.EqualValues(t, 2, waiters.Load())
		close(release)
		synctest.Wait()
		assert.EqualValues(t, 5, waiters.Load())
	})
}

func TestTheLowestFailureIsReported(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		errs := []error{errors.New("first"), errors.New("second")}
		var started atomic.Int32
		err := parallel.NewPool(2).Each(t.Context(), 10, func(i int) error {
			if started.Add(1); i == 0 {
				synctest.Wait() // until job 1 has failed
			}
			return errs[i]
		})
		assert.Equal(t, errs[0], err)
		assert.EqualValues(t, 2, started.Load())
	})
}

func TestCancellationStartsNoMoreJobs(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := -1
	err := parallel.NewPool(1).Each(ctx, 10, func(i int) error {
		if last = i; i == 3 {
			cancel()
		}
		return nil
	})
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 3, last)
}

func TestAPanicOrGoexitReachesTheCaller(t *testing.T) {
	for _, want := range []any{assert.AnError, nil} {
		for culprit := range 3 {
			synctest.Test(t, func(t *testing.T) { // which fails if a goroutine is left
				pool := parallel.NewPool(3)
				var started, ended atomic.Int32
				go func() {
					defer func() {
						assert.Equal(t, want, recover())
						assert.EqualValues(t, 2, ended.Load(), "the other jobs end first")
					}()
					_ = pool.Each(t.Context(), 9, func(i int) error {
						started.Add(1)
						time.Sleep(time.Second)
						switch {
						case i != culprit:
							time.Sleep(time.Second)
							ended.Add(1)
						case want == nil:
							runtime.Goexit()
						default:
							panic(want)
						}
						return errors.New("an error, which must not hide it")
					})
					t.Error("Each returned")
				}()
				time.Sleep(time.Minute)
				assert.EqualValues(t, 3, started.Load())

				start := time.Now()
				pool.Run(6, func(int) { time.Sleep(time.Second) })
				assert.Equal(t, 2*time.Second, time.Since(start), "the pool still has three threads")
			})
		}
	}
}
