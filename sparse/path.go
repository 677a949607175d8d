package sparse

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/solver/lasso"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/openblas"
)

// Path is the plain penalized fit of one dataset at each of several λs.
type Path struct {
	Lambdas []float64

	// Coef has a row for each λ, in the data's own units, and Intercepts an entry.
	Coef       *core.CSR
	Intercepts []float64

	// Classes has the labels of a multinomial path. A row of Coef then has the first class's coefficients, the second's
	// and so on, and Intercepts has an entry for each class at the first λ, then at the second, and so on.
	Classes []string

	// Optimality is the largest of the fits' Model.Optimality, and Converged says that it is within Options.Tol.
	Optimality float64
	Converged  bool
}

// FitPath fits data without sources at each of the lambdas, which must fall. Each fit starts from
// its neighbours, which is much faster than fitting them one by one.
//
// Nil lambdas means glmnet's default: 100 values, evenly spaced in their logarithm, from the least λ
// that gives no penalized coefficient down to 1e-4 of it, or 0.01 if features outnumber rows.
//
// Lambda, LambdaQ, Tau, Method, Refine, Dense and Intervals must not be set. Nothing is tuned and there are no
// sources, so Folds, Seed and Solver have no effect.
func FitPath(ctx context.Context, data core.Dataset, lambdas []float64, opts core.Options) (*Path, error) {
	if err := checkPath(lambdas, opts); err != nil {
		return nil, err
	}
	openblas.Hold()
	defer openblas.Release()
	study, err := problem.NewStudy(ctx, problem.Inputs(data), opts, lasso.Norm{})
	if err != nil {
		return nil, err
	}
	lambdas, solutions, err := lasso.Path(ctx, study, slices.Clone(lambdas))
	if err != nil {
		return nil, err
	}
	path := &Path{Lambdas: lambdas, Converged: true}
	for _, class := range study.Classes {
		path.Classes = append(path.Classes, class.Label)
	}
	start := []int{0}
	var size int
	for _, solution := range solutions {
		size += solution.Fits[0].Coef.Len()
	}
	all := matrix.Vector{Index: make([]int32, 0, size), Value: make([]float64, 0, size)}
	for _, solution := range solutions {
		row, intercept := study.Estimate(solution.Fits[0])
		all.Index, all.Value = append(all.Index, row.Index...), append(all.Value, row.Value...)
		start, path.Intercepts = append(start, len(all.Value)), append(path.Intercepts, intercept...)
		path.Optimality, path.Converged = max(path.Optimality, solution.Optimality), path.Converged && solution.Converged
	}
	path.Coef, err = core.NewCSR(len(path.Lambdas), study.Columns*max(1, len(study.Classes)), start, all.Index, all.Value)
	return path, err
}

func checkPath(lambdas []float64, o core.Options) error {
	for at, lambda := range lambdas {
		if lambda < 0 || !matrix.Finite(lambda) || at > 0 && lambda > lambdas[at-1] {
			return fmt.Errorf("lambda number %d is %v, but they must be finite, at least 0, and falling", at+1, lambda)
		}
	}
	var tuned core.Param
	if o.Lambda != tuned || o.LambdaQ != tuned || o.Tau != tuned || o.Method != "" || o.Intervals != 0 || o.Dense ||
		o.Refine != "" && o.Refine != core.RefineNone {
		return errors.New("a path takes none of the options Lambda, LambdaQ, Tau, Method, Refine, Dense and Intervals")
	}
	return nil
}
