package estimate_test

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestConcurrentFitsOfEveryMethod(t *testing.T) {
	eachNorm(t, func(t *testing.T, n norm) {
		s := testkit.Design{}.Draw()
		s.Data[1].X = testkit.Compress(s.Data[1].X)
		methods := core.Methods()
		models, errs := make([]*core.Model, len(methods)), make([]error, len(methods))
		var wg sync.WaitGroup
		for i, method := range methods {
			s := s
			s.Options.Method, s.Options.Threads = method, 4
			wg.Go(func() { models[i], errs[i] = n.Try(t.Context(), s) })
		}
		wg.Wait()
		for i, method := range methods {
			require.NoError(t, errs[i])
			s.Options.Method, s.Options.Threads = method, 1
			assert.Equal(t, n.Must(t, s), models[i], method)
		}
	})
}

// Deadlines fall inside the solves, where a report of progress never does.
func TestCancelledFitLeavesNoGoroutine(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	eachNorm(t, func(t *testing.T, n norm) {
		for _, family := range testkit.Families {
			s := testkit.Design{Family: family}.Draw()
			s.Options.Threads = 8
			for wait, finished := time.Duration(0), false; !finished; wait = 3*wait + 50*time.Microsecond {
				ctx, cancel := context.WithTimeout(t.Context(), wait)
				m, err := n.Try(ctx, s)
				cancel()
				if finished = err == nil; finished {
					assert.Equal(t, n.Must(t, s), m, "a fit that beats its deadline is whole")
				} else {
					require.ErrorIs(t, err, context.DeadlineExceeded)
					assert.Nil(t, m)
				}
			}
		}
	})
}
