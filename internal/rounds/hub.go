package rounds

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// lull is how long a round waits for one more of the callers that it expects. A caller
// that misses its round only takes the next, so no result depends on this.
const lull = 2 * time.Millisecond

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
	c := call{rank, body, make(chan any, 1)}
	select {
	case h.calls <- c:
	case <-h.stopped:
	}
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
	for count := 0; count < max(expected, 1) || len(h.calls) > 0; count++ {
		if count > 0 && len(h.calls) == 0 {
			quiet = time.After(lull)
		}
		select {
		case c := <-h.calls:
			calls[c.rank], quiet = append(calls[c.rank], c), nil
		case <-quiet:
			return calls
		case <-h.ctx.Done():
			return nil
		}
	}
	return calls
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
		answers[rank], t.Received = reply.Items, t.Received+int64(len(message))
		t.LargestPerAnswer = max(t.LargestPerAnswer, len(message)/len(reply.Items))
	}
	return answers, nil
}
