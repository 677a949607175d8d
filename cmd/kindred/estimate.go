package main

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/load"
	"github.com/kindred/kindred/lowrank"
	"github.com/kindred/kindred/sparse"
)

// estimate fits a study with the norm that suits its features, and words any error in terms of its files.
func estimate(ctx context.Context, study *load.Study, options core.Options) (model *core.Model, err error) {
	if study.Shape == (core.Shape{}) {
		model, err = sparse.Fit(ctx, study.Target, study.Sources, options)
	} else {
		model, err = lowrank.Fit(ctx, study.Target, study.Sources, study.Shape, options)
	}
	return model, study.Explain(err)
}
