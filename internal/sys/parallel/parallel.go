// Package parallel runs independent jobs on a bounded number of goroutines.
package parallel

import (
	"context"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Pool bounds the goroutines that compute at once, over any nesting of loops.
type Pool struct {
	running chan struct{} // holds a token for each goroutine that may compute
}

// NewPool returns a pool for one calling goroutine and threads in all, or
// GOMAXPROCS if threads is 0.
func NewPool(threads int) *Pool {
	if threads == 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	p := &Pool{running: make(chan struct{}, threads)}
	p.running <- struct{}{}
	return p
}

// Threads returns the pool's size.
func (p *Pool) Threads() int { return cap(p.running) }

// Each calls job(0), ..., job(n−1), and returns when all have ended. After a
// failure or a cancellation it starts no more. It returns the error of the
// lowest-numbered job that failed, so that the outcome does not depend on timing.
// A job may call Each again.
//
// If a job panics or calls runtime.Goexit, the caller does the same once the jobs under way have ended (see
// escape). So a job on which others wait must release them in a deferred call.
func (p *Pool) Each(ctx context.Context, n int, job func(i int) error) error {
	errs := make([]error, n)
	var next atomic.Int64
	var over atomic.Bool
	work := func() {
		defer over.Store(true) // whatever ends one goroutine's work ends the loop
		for !over.Load() {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			if errs[i] = ctx.Err(); errs[i] == nil {
				errs[i] = job(i)
			}
			if errs[i] != nil {
				return
			}
		}
	}
	if helpers := min(n, p.Threads()) - 1; helpers > 0 {
		p.share(helpers, work)
	} else {
		work()
	}
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// Run is Each for jobs that cannot fail, and are too short to be worth cancelling.
func (p *Pool) Run(n int, job func(i int)) {
	_ = p.Each(context.Background(), n, func(i int) error { // with these arguments it cannot fail
		job(i)
		return nil
	})
}

// share runs work on the caller, and on up to helpers goroutines as tokens come free.
//
// Each gives up its token when it finishes, for loops nested in the last jobs, except the last to finish,
// whose token passes to the caller. The caller must not wait for a free one: it may be inside a
// sync.Once on which every goroutine with a token is waiting.
func (p *Pool) share(helpers int, work func()) {
	var mu sync.Mutex
	working := 1
	join := func() bool {
		mu.Lock()
		defer mu.Unlock()
		if working > 0 {
			working++
		}
		return working > 0
	}
	leave := func() {
		mu.Lock()
		defer mu.Unlock()
		if working--; working > 0 {
			<-p.running
		}
	}
	taken := make(chan struct{}) // closed when no job is left to start

	var escaped atomic.Pointer[escape] // the first helper's
	help := func() {
		defer leave()
		returned := false
		defer func() {
			if !returned {
				escaped.CompareAndSwap(nil, &escape{recover(), debug.Stack()})
			}
		}()
		work()
		returned = true
	}
	var wg sync.WaitGroup
	for range helpers {
		wg.Go(func() {
			select {
			case p.running <- struct{}{}:
				if !join() {
					<-p.running
					return
				}
				help()
			case <-taken:
			}
		})
	}
	func() {
		defer wg.Wait()
		defer leave()
		defer close(taken)
		work()
	}()
	if e := escaped.Load(); e != nil {
		e.resume()
	}
}
