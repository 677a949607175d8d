// Package estimate picks the estimator that suits a study's features.
package estimate

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/lowrank"
	"github.com/kindred/kindred/sparse"
)

// Fit is lowrank.Fit, or sparse.Fit if the shape is zero.
func Fit(ctx context.Context, target core.Dataset, sources []core.Dataset, shape core.Shape, opts core.Options) (*core.Model, error) {
	if shape == (core.Shape{}) {
		return sparse.Fit(ctx, target, sources, opts)
	}
	return lowrank.Fit(ctx, target, sources, shape, opts)
}
