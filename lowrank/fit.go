package lowrank

import (
	"cmp"
	"context"
	"errors"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/openblas"
	"github.com/kindred/kindred/internal/transfer"
)

// Fit estimates the target's matrix of coefficients and selects among the sources. A row
// of a dataset's X is one sample's matrix of the given shape, row by row, and so is the
// model's Coef. Standardizing scales whole rows and whole columns, which keeps the rank.
//
// Bad data gives a *core.DataError, and a cancelled ctx gives its error. A fit that
// reaches its iteration limit is no error: the model has Converged false and a
// warning. Fit may be called concurrently, on the same data too.
func Fit(ctx context.Context, target core.Dataset, sources []core.Dataset, shape core.Shape, opts core.Options) (*core.Model, error) {
	if opts.PenaltyFactors != nil || opts.Ridge != 0 {
		return nil, errors.New("penalty factors and the ridge mix are for the ℓ1 norm: a low-rank fit takes neither")
	}
	if opts.Intervals != 0 {
		return nil, errors.New("confidence intervals are for the ℓ1 norm: a low-rank fit has none")
	}
	opts.Tol = cmp.Or(opts.Tol, 1e-8)
	openblas.Hold()
	defer openblas.Release()
	study, err := problem.NewStudy(ctx, target, sources, opts, geometry(shape))
	if err != nil {
		return nil, err
	}
	model, err := transfer.Fit(ctx, study, func(s *problem.Study) problem.Solver { return newSolver(s, shape) })
	if err != nil {
		return nil, err
	}
	model.Shape = shape
	if model.Factors, err = factorize(model.Coef, study.Factor, shape); err != nil {
		return nil, err
	}
	return model, nil
}
