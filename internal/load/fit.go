package load

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/lowrank"
	"github.com/kindred/kindred/sparse"
)

// Fit fits the study with the norm that suits its features, and words any error in terms of its files.
func (s *Study) Fit(ctx context.Context, options core.Options) (model *core.Model, err error) {
	if s.Shape == (core.Shape{}) {
		model, err = sparse.Fit(ctx, s.Target, s.Sources, options)
	} else {
		model, err = lowrank.Fit(ctx, s.Target, s.Sources, s.Shape, options)
	}
	return model, s.Explain(err)
}
