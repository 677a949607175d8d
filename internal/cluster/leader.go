// Package cluster spreads a fit over several processes, called ranks, without sending any rows.
// Rank 0 is the Leader, and runs the fit. Every rank has a worker, which reads some of the files
// and answers requests about them.
package cluster

import (
	"context"

	"github.com/kindred/kindred/internal/cluster/rounds"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/problem"
)

// Leader is rank 0's view of a job whose other ranks run Serve.
type Leader struct {
	*rounds.Hub
	own *worker
}

// NewLeader returns the leader, which must be closed, and a context that any rank's failure cancels.
func NewLeader(ctx context.Context, link rounds.Link, threads int) (*Leader, context.Context) {
	l := &Leader{own: newWorker(threads)}
	l.Hub, ctx = rounds.NewHub(ctx, link, l.own.handle)
	return l, ctx
}

// Read is prepare.Read, with rank i mod size reading the i-th file. The sources on other ranks stay there.
func (l *Leader) Read(ctx context.Context, spec prepare.Spec) (*prepare.Datasets, error) {
	defer l.own.close()
	return prepare.ReadApart(ctx, spec, l)
}

// Ask sends the requests of a step of the reading in one round.
func (l *Leader) Ask(requests []prepare.Request) ([]prepare.Reply, error) {
	ranks, calls, replies := make([]int, len(requests)), make([]any, len(requests)), make([]prepare.Reply, len(requests))
	for k, r := range requests {
		ranks[k], calls[k] = l.rankOf(r.File), r
	}
	answers, err := l.CallAll(ranks, calls)
	for k, answer := range answers {
		replies[k], _ = answer.(prepare.Reply)
	}
	return replies, err
}

// Stage returns the way to a file's rows on another rank.
func (l *Leader) Stage(file int) problem.Stage { return remote{leader: l, file: file} }

func (l *Leader) rankOf(file int) int { return file % l.Size() }
