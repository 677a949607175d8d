package rounds_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/cluster/rounds"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// start returns the hub of three ranks that each multiply a number by their rank, and refuse a negative one.
// They answer nothing until the gate is closed.
func start(t *testing.T, gate chan struct{}) (*rounds.Hub, context.Context) {
	multiplier := func(rank int) rounds.Handler {
		return func(_ context.Context, call any) (any, error) {
			<-gate
			if call.(int) < 0 {
				return nil, errors.New("it is negative")
			}
			return rank * call.(int), nil
		}
	}
	links := testkit.Links(3)
	for _, link := range links[1:] {
		go func() { _ = rounds.Serve(t.Context(), link, parallel.NewPool(1), multiplier(link.Rank())) }()
	}
	return rounds.NewHub(t.Context(), links[0], multiplier(0))
}

// The clock under synctest moves only when every goroutine waits.

func TestConcurrentCallersShareRounds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const callers, calls = 30, 50
		gate := make(chan struct{})
		hub, _ := start(t, gate)
		var wg sync.WaitGroup
		for caller := range callers {
			wg.Go(func() {
				for i := range calls {
					answer, err := hub.Call(caller%3, caller+i)
					if assert.NoError(t, err) {
						assert.Equal(t, caller%3*(caller+i), answer)
					}
				}
			})
		}
		synctest.Wait()
		close(gate)
		wg.Wait()
		traffic, err := hub.Close(nil)
		require.NoError(t, err)
		assert.GreaterOrEqual(t, traffic.Rounds, calls)
		assert.LessOrEqual(t, traffic.Rounds, calls+1, "a caller may miss the first round, and no other")
	})
}

func TestAFailureEndsAllCalls(t *testing.T) {
	for rank, want := range []string{"it is negative", "rank 1: it is negative"} {
		synctest.Test(t, func(t *testing.T) {
			gate := make(chan struct{})
			close(gate)
			hub, ctx := start(t, gate)
			_, err := hub.Call(rank, -1)
			require.EqualError(t, err, want)
			require.Error(t, ctx.Err())
			_, err = hub.Call(2, 1)
			require.EqualError(t, err, want)
			_, err = hub.Close(context.Canceled)
			require.EqualError(t, err, want)
		})
	}
}

// synctest also fails a test that leaves a goroutine waiting.
func TestCancellingEndsCallsThatAreUnderWay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		hub, _ := rounds.NewHub(ctx, testkit.Links(2)[0], nil) // rank 1 never answers
		var wg sync.WaitGroup
		for range 2 { // one in a round, and one behind it
			wg.Go(func() {
				_, err := hub.Call(1, 1)
				assert.ErrorIs(t, err, context.Canceled)
			})
			synctest.Wait()
		}
		cancel()
		wg.Wait()
		_, err := hub.Close(nil)
		require.ErrorIs(t, err, context.Canceled)
	})
}

func TestAReplyWithoutAnswersIsAnError(t *testing.T) {
	links := testkit.Links(2)
	mute := func(context.Context, any) (any, error) { return nil, errors.New("") }
	go func() { _ = rounds.Serve(t.Context(), links[1], parallel.NewPool(1), mute) }()
	hub, _ := rounds.NewHub(t.Context(), links[0], nil)
	_, err := hub.Call(1, 1)
	require.EqualError(t, err, "rank 1 gave 0 answers to 1 calls")
}

func TestCallAllTakesOneRound(t *testing.T) {
	gate := make(chan struct{})
	close(gate)
	hub, _ := start(t, gate)
	const times = 200
	for range times {
		answers, err := hub.CallAll([]int{0, 1, 2, 1, 0}, []any{1, 2, 3, 4, 5})
		require.NoError(t, err)
		require.Equal(t, []any{0, 2, 6, 4, 0}, answers)
	}
	traffic, err := hub.Close(nil)
	require.NoError(t, err)
	assert.Equal(t, times, traffic.Rounds)
}
