// Package rounds lets the goroutines of rank 0 call on other processes. Calls that are made at
// about the same time travel together: a round is one message to each rank that has any, and its reply.
package rounds

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"

	"github.com/kindred/kindred/internal/sys/parallel"
)

// Link carries one process's messages. It is used by one goroutine at a time.
type Link interface {
	Rank() int
	Size() int

	// Send does not wait for the receiver, and does not keep the message.
	Send(to int, message []byte) error

	// Receive waits for the next message from any rank.
	Receive(ctx context.Context) (from int, message []byte, err error)
}

// Handler answers a call. It is called concurrently. The types of calls and answers
// must be registered with encoding/gob.
type Handler func(ctx context.Context, call any) (any, error)

// batch is a message: a round's calls to one rank, or their answers. One without either dismisses the rank.
type batch struct {
	Items   []any
	Failure string
}

// stream codes the messages to and from one rank. Types are described only the first time.
type stream struct {
	out, in bytes.Buffer
	encoder *gob.Encoder
	decoder *gob.Decoder
}

func newStream() *stream {
	s := new(stream)
	s.encoder, s.decoder = gob.NewEncoder(&s.out), gob.NewDecoder(&s.in)
	return s
}

// send returns the size of the message.
func (s *stream) send(link Link, to int, b batch) (int, error) {
	s.out.Reset()
	if err := s.encoder.Encode(b); err != nil {
		return 0, err
	}
	return s.out.Len(), link.Send(to, s.out.Bytes())
}

func (s *stream) decode(from int, message []byte) (b batch, err error) {
	s.in.Write(message)
	if err := s.decoder.Decode(&b); err != nil {
		return b, fmt.Errorf("a message from rank %d cannot be read, so check that all ranks run the same build: %w", from, err)
	}
	return b, nil
}

// Serve answers rank 0's calls on the pool, until it is dismissed. A call's error is for rank 0 to report.
func Serve(ctx context.Context, link Link, pool *parallel.Pool, handle Handler) error {
	s := newStream()
	for {
		from, message, err := link.Receive(ctx)
		if err != nil {
			return err
		}
		calls, err := s.decode(from, message)
		if err != nil || len(calls.Items) == 0 {
			return err
		}
		reply := batch{Items: make([]any, len(calls.Items))}
		err = pool.Each(ctx, len(calls.Items), func(i int) (err error) {
			reply.Items[i], err = handle(ctx, calls.Items[i])
			return err
		})
		if err != nil {
			reply = batch{Failure: err.Error()}
		}
		if _, err := s.send(link, from, reply); err != nil {
			return err
		}
	}
}
