package cluster

import (
	"context"
	"encoding/gob"
	"fmt"
	"sync"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/cluster/rounds"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/model/estimate"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Serve is the whole work of a rank other than 0: it reads the files that the Leader gives it,
// and answers the fit's requests about them. It calls loaded once, between the two.
func Serve(ctx context.Context, link rounds.Link, threads int, loaded func()) error {
	w := newWorker(threads)
	w.loaded = sync.OnceFunc(loaded)
	defer w.close()
	return rounds.Serve(ctx, link, w.pool, w.handle)
}

// worker has the files of one rank.
type worker struct {
	pool   *parallel.Pool
	budget *datafile.Budget
	sites  sync.Map // from a file's place among the paths, or a group's among the datasets, to its *site
	loaded func()
}

type site struct {
	*prepare.Site
	family glm.Family
	host   *hosted
}

func newWorker(threads int) *worker {
	for _, message := range []any{openRequest{}, datafile.Header{}, readRequest{}, prepare.Contents{}, conformRequest{}, groupsRequest{}, fitRequest{}} {
		gob.Register(message)
	}
	registerMessages()
	return &worker{pool: parallel.NewPool(threads), budget: datafile.NewBudget(0, threads), loaded: func() {}}
}

func (w *worker) site(file int) *site {
	s, _ := w.sites.Load(file)
	return s.(*site)
}

// close closes the files that were opened and never read.
func (w *worker) close() {
	for _, s := range w.sites.Range {
		s.(*site).Close()
	}
}

func (w *worker) handle(ctx context.Context, call any) (any, error) {
	return call.(request).answer(ctx, w)
}

// request is a call about one of a worker's files. Each file gets an openRequest, a readRequest
// and a conformRequest, in that order, and from then on fitRequests. One groupsRequest stands for the first three.
type request interface {
	answer(context.Context, *worker) (any, error)
}

type openRequest struct {
	File int
	Path string
	Spec prepare.Spec
}

func (r openRequest) answer(ctx context.Context, w *worker) (any, error) {
	opened, header, err := prepare.OpenSite(ctx, r.Path, r.Spec, r.File > 0, w.budget)
	if err == nil {
		w.sites.Store(r.File, &site{Site: opened, family: r.Spec.Family})
	}
	return header, err
}

type readRequest struct {
	File      int
	Selection prepare.Selection
}

func (r readRequest) answer(ctx context.Context, w *worker) (any, error) {
	return w.site(r.File).Read(ctx, r.Selection)
}

type conformRequest struct {
	File int
	To   prepare.Agreement
}

func (r conformRequest) answer(_ context.Context, w *worker) (any, error) {
	s := w.site(r.File)
	if err := s.Conform(r.To); err != nil {
		return nil, err
	}
	return s.Warnings, s.begin(r.To.Shape, w.pool)
}

// begin makes a prepared dataset ready for the fit's requests.
func (s *site) begin(shape core.Shape, pool *parallel.Pool) error {
	least := core.Options{Family: s.family, Classes: s.Classes, Lambda: core.Fixed(0)} // only rank 0 knows the options
	if err := estimate.CheckMemory([]core.Dataset{s.Target}, shape, least); err != nil {
		return err
	}
	stage := problem.NewStage(estimate.Inputs(&s.Datasets)[0], estimate.Norm(shape), pool)
	s.host = &hosted{Stage: stage, store: &store{values: map[handle]any{}}}
	return nil
}

// groupsRequest has a rank read a table of groups, and keep some of its datasets.
type groupsRequest struct {
	Spec   prepare.Spec
	Digest prepare.Digest // of the table that rank 0 read
	Keep   []int
}

func (r groupsRequest) answer(ctx context.Context, w *worker) (any, error) {
	r.Spec.Threads = w.pool.Threads()
	data, err := prepare.Read(ctx, r.Spec)
	if err != nil {
		return nil, err
	}
	if data.Digest() != r.Digest {
		return nil, fmt.Errorf("%s: its groups, rows or columns differ from those that rank 0 read; with --group, every rank needs the same table", r.Spec.Paths[0])
	}
	for _, k := range r.Keep {
		s := &site{Site: data.Detach(k), family: r.Spec.Family}
		if err := s.begin(data.Shape, w.pool); err != nil {
			return nil, err
		}
		w.sites.Store(k, s)
	}
	return true, nil
}

// fitRequest calls a method of hosted.
type fitRequest struct {
	File   int
	Fold   handle
	Method string
	Args   []any
}

func (r fitRequest) answer(ctx context.Context, w *worker) (any, error) {
	w.loaded()
	s := w.site(r.File)
	answer, err := s.host.serve(ctx, r)
	return answer, s.Explain(err)
}
