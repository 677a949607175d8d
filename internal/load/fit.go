package load

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/datafile"
	"github.com/kindred/kindred/internal/estimate"
)

// Fit fits the study, and words any error in terms of its files.
func (s *Study) Fit(ctx context.Context, options core.Options) (*core.Model, error) {
	if err := makeRoom(workingBytes(append([]core.Dataset{s.Target}, s.Sources...), s.Shape, options), datafile.MemoryLimit()); err != nil {
		return nil, err
	}
	model, err := estimate.Fit(ctx, s.Target, s.Sources, s.Shape, options)
	return model, s.Explain(err)
}
