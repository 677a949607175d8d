// Package cluster spreads a fit over several processes, called ranks, without sending any rows.
// Rank 0 is the Leader, and runs the fit. Every rank has a worker, which reads some of the files
// and answers requests about them.
package cluster

import (
	"context"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/cluster/rounds"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/prepare"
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
	if spec.Group != "" {
		return l.readGroups(ctx, spec)
	}
	matcher, err := prepare.NewMatcher(spec)
	if err != nil {
		return nil, err
	}
	defer l.own.close()
	paths := matcher.Paths
	files := make([]int, len(paths)) // their places among spec.Paths
	for k := 1; k < len(paths); k++ {
		files[k] = files[k-1] + 1 + slices.Index(spec.Paths[files[k-1]+1:], paths[k])
	}
	spec.Paths = nil

	headers, err := askAll[datafile.Header](l, files, func(k int) request { return openRequest{files[k], paths[k], spec.ForFile(files[k])} })
	if err != nil {
		return nil, err
	}
	selections, err := matcher.MatchHeaders(ctx, headers)
	if err != nil {
		return nil, err
	}
	contents, err := askAll[prepare.Contents](l, files, func(k int) request { return readRequest{files[k], selections[k]} })
	if err != nil {
		return nil, err
	}
	agreement, err := matcher.MatchContents(contents, l.own.budget)
	if err != nil {
		return nil, err
	}
	ready, err := askAll[[]string](l, files, func(k int) request { return conformRequest{files[k], agreement} })
	if err != nil {
		return nil, err
	}

	datasets, local := make([]core.Dataset, len(files)), make([]*prepare.Site, len(files))
	var warnings []string
	remotes := map[string]any{}
	for k, file := range files {
		warnings = append(warnings, ready[k]...)
		if l.rankOf(file) == 0 {
			local[k] = l.own.site(file).Site
			datasets[k] = local[k].Target
		} else {
			datasets[k].Name, remotes[selections[k].Name] = selections[k].Name, remote{leader: l, file: file}
		}
	}
	data := matcher.Assemble(datasets, local, warnings)
	data.Remote = remotes
	return data, nil
}

// readGroups has every rank read the one table, and rank i mod size keep its i-th dataset. This rank
// reads first, so that a fault in the table is told once, and no rank reads it for nothing.
func (l *Leader) readGroups(ctx context.Context, spec prepare.Spec) (*prepare.Datasets, error) {
	if err := spec.CheckApart(); err != nil {
		return nil, err
	}
	data, err := prepare.Read(ctx, spec)
	if err != nil {
		return nil, err
	}
	digest, kept := data.Digest(), make([][]int, min(l.Size(), 1+len(data.Sources)))
	data.Remote = map[string]any{}
	for k := 1; k <= len(data.Sources); k++ {
		if rank := l.rankOf(k); rank != 0 {
			kept[rank], data.Remote[data.Detach(k).Target.Name] = append(kept[rank], k), remote{leader: l, file: k}
		}
	}
	var ranks []int
	for rank := 1; rank < len(kept); rank++ {
		ranks = append(ranks, rank)
	}
	_, err = askAll[bool](l, ranks, func(at int) request { return groupsRequest{spec, digest, kept[ranks[at]]} })
	return data, err
}

func (l *Leader) rankOf(file int) int { return file % l.Size() }

// askAll sends a request about each file in one round, and returns the answers.
func askAll[A any](l *Leader, files []int, about func(k int) request) ([]A, error) {
	ranks, requests := make([]int, len(files)), make([]any, len(files))
	for k, file := range files {
		ranks[k], requests[k] = l.rankOf(file), about(k)
	}
	replies, err := l.CallAll(ranks, requests)
	answers := make([]A, len(files))
	for k, reply := range replies {
		answers[k], _ = reply.(A)
	}
	return answers, err
}
