package cluster

import (
	"context"
	"encoding/gob"
	"sync"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/cluster/rounds"
	"github.com/kindred/kindred/internal/input/tabular"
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

// worker has the files of one rank. Each gets prepare.Requests, and from then on fitRequests.
type worker struct {
	pool   *parallel.Pool
	budget *tabular.Budget
	sites  sync.Map // from a prepare.Request's File to its *prepare.Site
	hosts  sync.Map // from a fitRequest's File to its host
	loaded func()
}

// host is a dataset that is ready for the fit's requests.
type host struct {
	*hosted
	data *prepare.Datasets
}

// fitRequest calls a method of hosted.
type fitRequest struct {
	File   int
	Fold   handle
	Method string
	Args   []any
}

func newWorker(threads int) *worker {
	for _, message := range []any{prepare.Request{}, prepare.Reply{}, fitRequest{}} {
		gob.Register(message)
	}
	registerMessages()
	return &worker{pool: parallel.NewPool(threads), budget: tabular.NewBudget(0, threads), loaded: func() {}}
}

// close closes the files that were opened and never read.
func (w *worker) close() {
	for _, site := range w.sites.Range {
		site.(*prepare.Site).Close()
	}
}

func (w *worker) handle(ctx context.Context, call any) (any, error) {
	if r, fitting := call.(fitRequest); fitting {
		w.loaded()
		h, _ := w.hosts.Load(r.File)
		answer, err := h.(host).serve(ctx, r)
		return answer, h.(host).data.Explain(err)
	}
	r := call.(prepare.Request)
	r.Spec.Threads = w.pool.Threads()
	stored, _ := w.sites.LoadOrStore(r.File, prepare.NewSite(w.budget))
	site := stored.(*prepare.Site)
	reply, err := site.Answer(ctx, r)
	if err == nil && site.Prepared != nil {
		err = w.host(site.Prepared)
	}
	return reply, err
}

// host makes the datasets whose rows are here ready for the fit's requests.
func (w *worker) host(data *prepare.Datasets) error {
	least := core.Options{Family: data.Schema().Family, Classes: data.Classes, Lambda: core.Fixed(0)} // only rank 0 knows the options
	for k, in := range estimate.Inputs(data) {
		if in.X == nil {
			continue
		}
		if err := estimate.CheckMemory([]core.Dataset{in.Dataset}, data.Shape, least); err != nil {
			return err
		}
		stage := problem.NewStage(in, estimate.Norm(data.Shape), w.pool)
		w.hosts.Store(data.Origin(k).File, host{&hosted{Stage: stage, store: &store{values: map[handle]any{}}}, data})
	}
	return nil
}
