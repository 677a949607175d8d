package lowrank

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/nuclear"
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
	return transfer.Fit(ctx, problem.Inputs(target, sources...), opts, nuclear.Norm(shape))
}
