package problem

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/prepare/audit"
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

// ask has the host advance the staging, and takes over the profile that results.
func (st *staged) ask(q Question) (err error) {
	st.profile, err = AskRemote[profile](st.data, q)
	st.Outline.fill(st.data, st.data.Remote.to)
	st.data.Conversion = st.Conversion
	return err
}

func (q stageQuestion) Answer(_ context.Context, h *Host, _ *Data) (any, error) {
	h.dataset.Alpha = q.Alpha
	h.Options = core.Options{
		Family: q.Family, NoIntercept: q.NoIntercept, Features: q.Features, PenaltyFactors: q.PenaltyFactors, Ridge: q.Ridge, Seed: q.Seed,
	}
	st, err := h.stage(h.dataset, true)
	if err != nil {
		return nil, err
	}
	h.staged = *st
	return h.profile, nil
}

// compareQuestion has a host audit its rows against the target's.
type compareQuestion struct {
	Suspects     []audit.Suspect
	Fingerprints *audit.Fingerprints
}

func (q compareQuestion) Answer(_ context.Context, h *Host, _ *Data) (any, error) {
	h.compare(q)
	return h.profile, nil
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
	h.standardize(h.Factor)
	if h.shape == (core.Shape{}) {
		h.Solver = HostSolvers.Vectors(h.Study)
	} else {
		h.Solver = HostSolvers.Matrices(h.Study, h.shape)
	}
	rows, cols := d.X.Dims()
	return design{rows, cols, d.X.Stored(), d.X.Origin()}, nil
}
