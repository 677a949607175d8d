package problem

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// HostSolvers makes each norm's solver for a Host. The norms' packages fill it in as they are
// initialized, which spares them from exporting their solvers.
var HostSolvers struct {
	Vectors  func(*Study) Solver
	Matrices func(*Study, core.Shape) Solver
}

// Host is the process that has a dataset's rows, as a Question sees it.
type Host struct {
	// Study has no other process's datasets, and only the options that questions need.
	*Study
	Solver Solver

	dataset core.Dataset
	shape   core.Shape
	staged

	kept    sync.Map // from a handle to what it stands for
	handles atomic.Int64
}

// NewHost returns the host of a dataset for which another process has a Placeholder.
// The shape is zero for vectors.
func NewHost(d core.Dataset, shape core.Shape, pool *parallel.Pool) *Host {
	return &Host{Study: &Study{Pool: pool}, dataset: d, shape: shape}
}

// Serve answers a request. Folds that it makes stay here, and their outlines are the answer.
func (h *Host) Serve(ctx context.Context, r Request) (any, error) {
	for _, handle := range r.Forget {
		h.kept.Delete(handle)
	}
	d := h.data
	if r.Fold != 0 {
		d = h.Kept(r.Fold).(*Data)
	}
	answer, err := r.Question.Answer(ctx, h, d)
	if folds, ok := answer.([]*Data); ok {
		outlines := make([]outline, len(folds))
		for f, fold := range folds {
			outlines[f] = outlineOf(fold, h.Keep(fold))
		}
		return outlines, err
	}
	return answer, err
}

// Keep holds on to a value for later questions, and returns its handle, which is not 0.
func (h *Host) Keep(value any) int {
	handle := int(h.handles.Add(1))
	h.kept.Store(handle, value)
	return handle
}

// Kept returns the value that has the handle, or nil.
func (h *Host) Kept(handle int) any {
	value, _ := h.kept.Load(handle)
	return value
}

// Take is Kept for the last time.
func (h *Host) Take(handle int) any {
	value, _ := h.kept.LoadAndDelete(handle)
	return value
}
