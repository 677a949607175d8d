// Package estimate fits datasets with the norm that suits their features, if there is memory for it.
package estimate

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/problem"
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

// FitPrepared fits datasets that were read from files. Errors and warnings name the files' lines and columns.
func FitPrepared(ctx context.Context, data *prepare.Datasets, options core.Options) (*core.Model, error) {
	datasets := append([]core.Dataset{data.Target}, data.Sources...)
	if err := CheckMemory(datasets, data.Shape, options); err != nil {
		return nil, err
	}
	for k, d := range datasets {
		if _, remote := d.X.(*problem.Placeholder); !remote {
			datasets[k] = Located(d, data.Origin(k))
		}
	}
	model, err := Fit(ctx, datasets[0], datasets[1:], data.Shape, options)
	return model, data.Explain(err)
}

// Located returns the dataset with its origin attached, so that findings about it name its file.
func Located(d core.Dataset, origin prepare.Origin) core.Dataset {
	if origin.Locate != nil {
		d.X = problem.Located{Matrix: d.X, Response: origin.Response, Locate: origin.Locate}
	}
	return d
}
