package cluster

import (
	"context"
	"encoding/gob"
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// calls are the hosted methods that rank 0 may call. All that leaves a site during a fit is a result of one
// of them, and docs/clusters.md says what each reveals.
var calls = []string{
	"Check", "Compare", "Standardize",
	"LossAt", "Expansion", "HessianProducts", "Newton", "Moments",
	"NoiseLevel", "LargestLambda", "Level", "Judge", "FourthMoments", "Folds", "HeldOut", "Free", "FitAlone", "Prox", "CloseSite",
}

// hosted is the other end of a remote. It has the methods of a stage and of a dataset, and replaces those whose results cannot travel.
type hosted struct {
	problem.Stage
	problem.Source
	problem.Holder
	store *store
}

// registerMessages tells gob of the hosted methods' arguments and results.
func registerMessages() {
	for method := range reflect.TypeFor[*hosted]().Methods() {
		for _, types := range []func(func(reflect.Type) bool){method.Type.Ins(), method.Type.Outs()} {
			for t := range types {
				if t.Kind() != reflect.Interface {
					gob.Register(reflect.Zero(t).Interface())
				}
			}
		}
	}
}

// serve calls a method of the dataset or one of its folds, with the context first if it takes one,
// and returns its first result and any error.
func (h *hosted) serve(ctx context.Context, r fitRequest) (answer any, err error) {
	if !slices.Contains(calls, r.Method) {
		return nil, fmt.Errorf("a site does not answer %s", r.Method)
	}
	if r.Fold != 0 {
		h = h.store.get(r.Fold).(*hosted)
	}
	method := reflect.ValueOf(h).MethodByName(r.Method)
	var args []reflect.Value
	for _, arg := range append([]any{ctx}, r.Args...) {
		args = append(args, reflect.ValueOf(arg))
	}
	results := method.Call(args[len(args)-method.Type().NumIn():])
	err, _ = results[len(results)-1].Interface().(error)
	return results[0].Interface(), err
}

func (h *hosted) Standardize(id int, scales problem.Scales) (problem.Outline, error) {
	d, err := h.Stage.Standardize(id, scales)
	h.Source, h.Holder = d.Source, d.Holder
	return *d.Outline, err
}

type hostedFold struct {
	problem.Outline
	Handle handle
}

func (h *hosted) Folds(parts, count int) (folds []hostedFold) {
	for _, f := range h.Holder.Folds(parts, count) {
		folds = append(folds, hostedFold{*f.Outline, h.store.put(&hosted{Source: f.Source, Holder: f.Holder, store: h.store})})
	}
	return folds
}

func (h *hosted) Free(fold handle) bool { return h.store.take(fold) != nil }

func (h *hosted) FitAlone(ctx context.Context, part problem.Part) (*problem.Solution, error) {
	s, err := h.Holder.FitAlone(ctx, part)
	if err != nil {
		return nil, err
	}
	return &problem.Solution{Fits: s.Fits, Optimality: s.Optimality, Converged: s.Converged}, nil
}

type opening struct {
	Part   problem.Part
	Start  problem.Fit
	Resume handle
}

type hostedSite struct {
	problem.Site
	theta  []float64
	resume handle
}

type proximalPoint struct {
	Site  handle
	Theta []float64
	Slack float64
}

// Prox first opens the site if it has no handle yet.
func (h *hosted) Prox(ctx context.Context, at handle, o opening, centre []float64, rho float64) (proximalPoint, error) {
	if at == 0 {
		site, err := h.OpenSite(o.Part, o.Start, h.store.get(o.Resume))
		if err != nil {
			return proximalPoint{}, err
		}
		at = h.store.put(hostedSite{site, o.Start.Coef.Dense(len(centre)), o.Resume})
	}
	site := h.store.get(at).(hostedSite)
	slack, err := site.Prox(ctx, site.theta, centre, rho)
	return proximalPoint{at, site.theta, slack}, err
}

type closedSite struct {
	Intercept problem.Intercept
	Resume    handle
}

func (h *hosted) CloseSite(at handle, coef matrix.Vector) closedSite {
	site := h.store.take(at).(hostedSite)
	intercept, resume := site.Close(coef)
	if value, ok := resume.(sized); ok && resume != h.store.get(site.resume) {
		site.resume = h.store.cache(value)
	}
	return closedSite{intercept, site.resume}
}

// handle names something in a store. It is never 0.
type handle int

type sized interface{ Bytes() int }

// store keeps folds and sites until they are closed. It also caches what sites resume from, which only
// saves time, and drops the oldest of those beyond a bound.
type store struct {
	mu     sync.Mutex
	last   handle
	values map[handle]any
	cached []handle
	bytes  int
}

func (s *store) put(value any) handle {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.last++
	s.values[s.last] = value
	return s.last
}

func (s *store) get(h handle) any {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.values[h]
}

func (s *store) take(h handle) any {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer delete(s.values, h)
	return s.values[h]
}

func (s *store) cache(value sized) handle {
	const mostBytes, fewest = 128 << 20, 32 // the latter serves all folds of a few trials
	h := s.put(value)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cached, s.bytes = append(s.cached, h), s.bytes+value.Bytes()
	for ; s.bytes > mostBytes && len(s.cached) > fewest; s.cached = s.cached[1:] {
		s.bytes -= s.values[s.cached[0]].(sized).Bytes()
		delete(s.values, s.cached[0])
	}
	return h
}
