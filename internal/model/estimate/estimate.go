// Package estimate fits datasets with the norm that suits their features, if there is memory for it.
package estimate

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/lasso"
	"github.com/kindred/kindred/internal/solver/nuclear"
	"github.com/kindred/kindred/internal/transfer"
)

// Norm returns the nuclear norm, or the ℓ1 norm if the shape is zero.
func Norm(shape core.Shape) problem.Norm {
	if shape == (core.Shape{}) {
		return lasso.Norm{}
	}
	return nuclear.Norm(shape)
}

// Fit is lowrank.Fit, or sparse.Fit if the shape is zero.
func Fit(ctx context.Context, target core.Dataset, sources []core.Dataset, shape core.Shape, opts core.Options) (*core.Model, error) {
	return transfer.Fit(ctx, problem.Inputs(target, sources...), opts, Norm(shape))
}

// FitPrepared fits datasets that were read from files. Errors and warnings name the files' lines and columns.
func FitPrepared(ctx context.Context, data *prepare.Datasets, options core.Options) (*core.Model, error) {
	if err := CheckMemory(data.All(), data.Shape, options); err != nil {
		return nil, err
	}
	model, err := transfer.Fit(ctx, Inputs(data), options, Norm(data.Shape))
	return model, data.Explain(err)
}

// A host is a cluster that can also reach its datasets during a fit.
type host interface{ Stage(file int) problem.Stage }

// Inputs returns the datasets, each tied to its file or to the process that has its rows.
func Inputs(data *prepare.Datasets) []problem.Input {
	inputs := problem.Inputs(data.Target, data.Sources...)
	for k := range inputs {
		in, origin := &inputs[k], data.Origin(k)
		in.Response, in.Locate = origin.Response, origin.Locate
		if cluster, ok := data.Cluster.(host); ok && in.X == nil {
			in.Remote = cluster.Stage(origin.File)
		}
	}
	return inputs
}
