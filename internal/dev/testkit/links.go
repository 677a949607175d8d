package testkit

import (
	"context"
	"slices"
)

// Link is a rounds.Link between goroutines.
type Link struct {
	rank    int
	inboxes []chan letter
}

type letter struct {
	from    int
	message []byte
}

// Links returns a link for each rank.
func Links(size int) []Link {
	links, inboxes := make([]Link, size), make([]chan letter, size)
	for rank := range links {
		links[rank], inboxes[rank] = Link{rank, inboxes}, make(chan letter, size)
	}
	return links
}

// Rank is rounds.Link's.
func (l Link) Rank() int { return l.rank }

// Size is rounds.Link's.
func (l Link) Size() int { return len(l.inboxes) }

// Send is rounds.Link's.
func (l Link) Send(to int, message []byte) error {
	l.inboxes[to] <- letter{l.rank, slices.Clone(message)}
	return nil
}

// Receive is rounds.Link's.
func (l Link) Receive(ctx context.Context) (from int, message []byte, err error) {
	select {
	case got := <-l.inboxes[l.rank]:
		return got.from, got.message, nil
	case <-ctx.Done():
		return 0, nil, ctx.Err()
	}
}
