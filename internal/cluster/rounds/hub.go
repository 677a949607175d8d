package rounds

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"
)

// gatherWait is how long a round waits for one more of the callers that it expects. A caller
// that misses its round only takes the next, so no result depends on this.
const gatherWait = 2 * time.Millisecond

// Traffic counts the rounds so far, and the bytes in their messages.
type Traffic struct {
	Rounds           int
	Sent, Received   int64 // by rank 0, over all ranks
	LargestPerAnswer int   // the most that a reply had for each call in it
}

// Hub is rank 0's end. The first failure on any rank ends all calls.
type Hub struct {
	link    Link
	local   Handler
	streams []*stream
	traffic Traffic

	ctx     context.Context
	fail    context.CancelCauseFunc
	calls   chan call
	stopped chan struct{}
}

type call struct {
	rank   int
	body   any
	answer chan any
	more   bool // another follows that must be in the same round
}

var errClosed = errors.New("the other ranks have been dismissed")

// NewHub returns the hub, and a context that its failure cancels. local answers the calls to rank 0.
func NewHub(ctx context.Context, link Link, local Handler) (*Hub, context.Context) {
	const waiting = 1 << 14 // calls beyond these only block until the next round
	h := &Hub{link: link, local: local, calls: make(chan call, waiting), stopped: make(chan struct{})}
	h.ctx, h.fail = context.WithCancelCause(ctx)
	for range link.Size() {
		h.streams = append(h.streams, newStream())
	}
	go func() {
		defer close(h.stopped)
		h.fail(h.run())
	}()
	return h, h.ctx
}

// Size returns the number of ranks.
func (h *Hub) Size() int { return len(h.streams) }

// Call returns a rank's answer. It is safe for concurrent use.
func (h *Hub) Call(rank int, body any) (any, error) {
	if rank == 0 {
		answer, err := h.local(h.ctx, body)
		if err != nil {
			h.fail(err)
			return nil, context.Cause(h.ctx)
		}
		return answer, nil
	}
	return h.await(h.post(rank, body, false))
}

// CallAll makes a call to each of the ranks, all in one round, and returns the answers. It is for
// slow calls, none of which should wait for another, and must not overlap any other call.
func (h *Hub) CallAll(ranks []int, bodies []any) ([]any, error) {
	last := len(ranks) - 1
	for last >= 0 && ranks[last] == 0 {
		last--
	}
	answers := make([]any, len(ranks))
	var wg sync.WaitGroup
	for i, rank := range ranks { // a failure is the context's cause
		if rank == 0 {
			wg.Go(func() { answers[i], _ = h.Call(0, bodies[i]) })
			continue
		}
		c := h.post(rank, bodies[i], i < last)
		wg.Go(func() { answers[i], _ = h.await(c) })
	}
	wg.Wait()
	return answers, context.Cause(h.ctx)
}

func (h *Hub) post(rank int, body any, more bool) call {
	c := call{rank, body, make(chan any, 1), more}
	select {
	case h.calls <- c:
	case <-h.stopped:
	}
	return c
}

func (h *Hub) await(c call) (any, error) {
	select {
	case answer := <-c.answer:
		return answer, nil
	case <-h.stopped: // and so body is no longer being read
		return nil, context.Cause(h.ctx)
	}
}

// Close ends the hub, given the outcome of the work that used it, and returns the first failure.
// If there was none it dismisses the other ranks. Otherwise they may be busy, and the caller must end them.
func (h *Hub) Close(outcome error) (Traffic, error) {
	if outcome == nil {
		outcome = errClosed
	}
	h.fail(outcome)
	<-h.stopped
	if err := context.Cause(h.ctx); !errors.Is(err, errClosed) {
		return h.traffic, err
	}
	for rank := 1; rank < h.Size(); rank++ {
		if _, err := h.streams[rank].send(h.link, rank, batch{}); err != nil {
			return h.traffic, err
		}
	}
	return h.traffic, nil
}

func (h *Hub) run() error {
	for expected := 0; ; {
		calls := h.gather(expected)
		if calls == nil {
			return h.ctx.Err()
		}
		answers, err := h.exchange(calls)
		if err != nil {
			return err
		}
		// Most callers are iterating, and will be back as soon as they have their answers.
		expected = len(h.calls)
		for rank, own := range calls {
			for i, c := range own {
				c.answer <- answers[rank][i]
				expected++
			}
		}
	}
}

// gather returns the next round's calls to each rank, or nil if the hub has ended.
func (h *Hub) gather(expected int) [][]call {
	calls := make([][]call, h.Size())
	var quiet <-chan time.Time
	var more bool
	for count := 0; more || count < max(expected, 1) || h.callsWait(); count++ {
		if count > 0 && !more && len(h.calls) == 0 {
			quiet = time.After(gatherWait)
		}
		select {
		case c := <-h.calls:
			calls[c.rank], quiet, more = append(calls[c.rank], c), nil, c.more
		case <-quiet:
			return calls
		case <-h.ctx.Done():
			return nil
		}
	}
	return calls
}

// callsWait reports whether more calls have come. It first yields to the goroutines that a loop has just started.
func (h *Hub) callsWait() bool {
	const yields = 3
	for range yields {
		if len(h.calls) == 0 {
			runtime.Gosched()
		}
	}
	return len(h.calls) > 0
}

// exchange runs a round, and returns each rank's answers.
func (h *Hub) exchange(calls [][]call) ([][]any, error) {
	t, asked := &h.traffic, 0
	t.Rounds++
	for rank, own := range calls {
		if own == nil {
			continue
		}
		var b batch
		for _, c := range own {
			b.Items = append(b.Items, c.body)
		}
		size, err := h.streams[rank].send(h.link, rank, b)
		if err != nil {
			return nil, err
		}
		t.Sent, asked = t.Sent+int64(size), asked+1
	}
	answers := make([][]any, len(calls))
	for range asked {
		rank, message, err := h.link.Receive(h.ctx)
		if err != nil {
			return nil, err
		}
		reply, err := h.streams[rank].decode(rank, message)
		if err != nil {
			return nil, err
		}
		if reply.Failure != "" {
			return nil, fmt.Errorf("rank %d: %s", rank, reply.Failure)
		}
		if len(reply.Items) != len(calls[rank]) || len(reply.Items) == 0 {
			return nil, fmt.Errorf("rank %d gave %d answers to %d calls", rank, len(reply.Items), len(calls[rank]))
		}
		answers[rank], t.Received = reply.Items, t.Received+int64(len(message))
		t.LargestPerAnswer = max(t.LargestPerAnswer, len(message)/len(reply.Items))
	}
	return answers, nil
}
