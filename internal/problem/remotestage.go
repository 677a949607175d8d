package problem

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/matrix"
)

// stageQuestion has a host check its rows, and sum up its features.
type stageQuestion struct {
	Family         glm.Family
	NoIntercept    bool
	Features       []string
	PenaltyFactors []float64
	Ridge, Alpha   float64
	Seed           uint64
}

type stageAnswer struct {
	Outline    outline
	Summary    matrix.Summary
	Weight     float64
	Degenerate string
}

func stageRemote(d core.Dataset, to *Placeholder, o core.Options) (staged, error) {
	data := &Data{Family: o.Family, Intercept: !o.NoIntercept, LambdaQ: d.LambdaQ, Remote: &Remote{to: to}}
	a, err := AskRemote[stageAnswer](data, stageQuestion{o.Family, o.NoIntercept, o.Features, o.PenaltyFactors, o.Ridge, d.Alpha, o.Seed})
	return staged{data: a.Outline.fill(data, to), summary: a.Summary, weight: a.Weight, degenerate: a.Degenerate}, err
}

func (q stageQuestion) Answer(_ context.Context, h *Host, _ *Data) (_ any, err error) {
	h.dataset.Alpha = q.Alpha
	h.Options = core.Options{
		Family: q.Family, NoIntercept: q.NoIntercept, Features: q.Features, PenaltyFactors: q.PenaltyFactors, Ridge: q.Ridge, Seed: q.Seed,
	}
	if h.staged, err = h.stage(h.dataset); err != nil {
		return nil, err
	}
	return stageAnswer{outlineOf(h.data, 0), h.summary, h.weight, h.degenerate}, nil
}

// standardizeQuestion gives a host the scales that all datasets share.
type standardizeQuestion struct {
	ID     int
	Scales Scales
}

func standardizeRemote(d *Data, scales Scales) error {
	x, err := AskRemote[design](d, standardizeQuestion{d.ID, scales})
	d.X = absent{design: x}
	return err
}

func (q standardizeQuestion) Answer(_ context.Context, h *Host, d *Data) (any, error) {
	d.ID, h.Scales = q.ID, q.Scales
	h.Data = append(make([]*Data, d.ID), d)
	h.standardize(h.staged)
	if h.shape == (core.Shape{}) {
		h.Solver = HostSolvers.Vectors(h.Study)
	} else {
		h.Solver = HostSolvers.Matrices(h.Study, h.shape)
	}
	rows, cols := d.X.Dims()
	return design{rows, cols, d.X.Stored(), d.X.Origin()}, nil
}
