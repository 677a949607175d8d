package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/parallel"
	"github.com/kindred/kindred/sparse"
)

// tunedSparse times the whole default fit against cross-validated lassos of the pooled rows.
func (b *bench) tunedSparse(ctx context.Context) error {
	ours, err := b.measure(ctx, tunedSparse)
	if err != nil {
		return err
	}
	pooled, err := b.tall(ctx)
	if err != nil {
		return err
	}
	if err := b.export(pooled.data, nil); err != nil {
		return err
	}
	for _, rival := range []struct {
		peers []peer
		goal  goal
	}{
		{cvGlmnet(), faster(8)},
		{lassoCV(), faster(1)},
	} {
		theirs, err := b.fastest(ctx, rival.peers, nil)
		if err != nil {
			return err
		}
		b.table.add(tunedSparse.what+", as a process", seconds(ours.seconds), theirs, rival.goal)
	}
	return nil
}

// cvGlmnet returns glmnet's cross-validated lasso at each setting that may be its fastest.
func cvGlmnet() []peer {
	return peer{name: "cv.glmnet", script: "peer.R", task: "cv"}.variants(threadCounts(), "covariance", "naive")
}

// lassoCV returns scikit-learn's cross-validated lasso at each setting that may be its fastest.
func lassoCV() []peer {
	sklearn := peer{name: "LassoCV", script: "peer.py", task: "cv"}
	return append(sklearn.variants(threadCounts(), "gram"), sklearn.variants([]int{cores}, "folds")...)
}

// fixedSparse times one fit at fixed parameters against the Gram matrices of its datasets.
func (b *bench) fixedSparse(ctx context.Context) error {
	datasets, err := paperStudy()
	if err != nil {
		return err
	}
	_, cols := datasets[0].X.Dims()
	grams := make([]*mat.Dense, len(datasets))
	for k := range grams {
		grams[k] = mat.NewDense(cols, cols, nil)
	}
	for _, threads := range threadCounts() {
		syrk, err := b.time(func() error {
			return parallel.NewPool(threads).Each(ctx, len(datasets), func(k int) error {
				blas.Syrk(true, 1, datasets[k].X.(*mat.Dense).RawMatrix(), 0, grams[k].RawMatrix())
				return nil
			})
		})
		if err != nil {
			return err
		}
		goals := map[core.Solver]goal{core.SolverAuto: within(2)}
		for _, solver := range []core.Solver{core.SolverAuto, core.SolverADMM} {
			opts := core.Options{
				Lambda: core.Fixed(0.035), LambdaQ: core.Fixed(0.025), Tau: core.Fixed(15), Solver: solver, Threads: threads,
			}
			took, err := b.time(func() error { _, err := sparse.Fit(ctx, datasets[0], datasets[1:], opts); return err })
			if err != nil {
				return err
			}
			what := fmt.Sprintf("Fixed ho-s, solver %s, %s", solver, countThreads(threads))
			b.table.add(what, seconds(took), seconds(syrk).of("Dsyrk"), goals[solver])
		}
	}
	return nil
}
