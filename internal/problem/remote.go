package problem

import (
	"context"
	"encoding/gob"
	"runtime"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/problem/matrix"
)

// Question is something that a fit needs to know about a dataset's rows. It is answered by the
// same code wherever they are, and the answer's size must not grow with their number.
// Questions and answers are all that passes between processes during a fit.
type Question interface {
	Answer(ctx context.Context, h *Host, d *Data) (any, error)
}

// Travels declares the types of questions and answers, so that they can be sent.
func Travels(values ...any) {
	for _, v := range values {
		gob.Register(v)
	}
}

func init() {
	Travels(Request{}, stageQuestion{}, profile{}, compareQuestion{}, standardizeQuestion{}, design{}, []outline{})
}

// Request is a question on its way to a Host.
type Request struct {
	Question Question
	Fold     int   // the host's handle on the fold that it is about, or 0 for the whole dataset
	Forget   []int // handles that will not be used again
}

// Placeholder is the X of a core.Dataset whose rows are with a Host in another process.
// Such a dataset has no Y, and cannot be the target.
type Placeholder struct {
	mat.Matrix // nil: it has no entries
	Rows, Cols int

	// Send has the host answer a request. It is called concurrently.
	Send func(Request) (any, error)

	mu     sync.Mutex
	forget []int
}

// Dims returns the size of the absent matrix.
func (p *Placeholder) Dims() (rows, cols int) { return p.Rows, p.Cols }

// Remote is the way to the rows of a Data that has none.
type Remote struct {
	to   *Placeholder
	fold *Lease // nil for the whole dataset
}

// Lease stands for something that a host keeps. Once the lease is garbage, the next request
// lets the host drop that thing. So it must stay reachable while a question uses its handle.
type Lease struct {
	Handle int
	from   *Placeholder // a small value without pointers may never be cleaned up
}

// Lease returns the lease on a handle that the host has given out.
func (r *Remote) Lease(handle int) *Lease {
	l := &Lease{handle, r.to}
	runtime.AddCleanup(l, l.from.release, handle)
	return l
}

func (p *Placeholder) release(handle int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.forget = append(p.forget, handle)
}

// AskRemote returns the answer, of type A, from where d's rows are.
func AskRemote[A any](d *Data, q Question) (answer A, err error) {
	to := d.Remote.to
	to.mu.Lock()
	request := Request{Question: q, Forget: to.forget}
	to.forget = nil
	to.mu.Unlock()
	fold := d.Remote.fold
	if fold != nil {
		request.Fold = fold.Handle
	}
	reply, err := to.Send(request)
	runtime.KeepAlive(fold)
	if err != nil {
		return answer, err
	}
	if outlines, ok := reply.([]outline); ok {
		folds := make([]*Data, len(outlines))
		for f, o := range outlines {
			folds[f] = o.fill(&Data{ID: d.ID, Family: d.Family, Intercept: d.Intercept, X: d.X}, to)
		}
		reply = folds
	}
	return reply.(A), nil
}

// outline is what is known of a Data in other processes.
type outline struct {
	Fold                            int
	Size, Null, Spread, Information float64
}

func outlineOf(d *Data, fold int) outline {
	return outline{fold, d.Size, d.Null, d.Spread, d.Information}
}

func (o outline) fill(d *Data, to *Placeholder) *Data {
	d.Remote, d.Size, d.Null, d.Spread, d.Information = &Remote{to: to}, o.Size, o.Null, o.Spread, o.Information
	if o.Fold != 0 {
		d.Remote.fold = d.Remote.Lease(o.Fold)
	}
	return d
}

// design is what is known of a standardized matrix in other processes.
type design struct {
	Rows, Cols, Entries int
	Centre              matrix.Vector
}

// absent is the X of a remote Data. It has a size and an origin, and no products.
type absent struct {
	matrix.Matrix
	design
}

func (a absent) Dims() (rows, cols int) { return a.Rows, a.Cols }
func (a absent) Stored() int            { return a.Entries }
func (a absent) Origin() matrix.Vector  { return a.Centre }
