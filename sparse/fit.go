package sparse

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/lasso"
	"github.com/kindred/kindred/internal/transfer"
)

// Fit estimates the target's coefficients and selects among the sources. All
// datasets have the same features, in the same order. With no sources the fit is
// the lasso, with the same λ as glmnet's.
//
// Bad data gives a *core.DataError, and a cancelled ctx gives its error. A fit that
// reaches its iteration limit is no error: the model has Converged false and a
// warning. Fit may be called concurrently, on the same data too.
func Fit(ctx context.Context, target core.Dataset, sources []core.Dataset, opts core.Options) (*core.Model, error) {
	return transfer.Fit(ctx, problem.Inputs(target, sources...), opts, lasso.Norm{})
}
