package main

import (
	"context"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/estimate"
	"github.com/kindred/kindred/internal/simulate"
)

// threadsCase times a job's fit on two threads against one, and then its whole process, whose start is serial.
func threadsCase(j job) func(*bench, context.Context) error {
	return func(b *bench, ctx context.Context) error {
		if cores < 2 {
			b.table.note("skipped, for want of a second core")
			return nil
		}
		drawn, err := simulate.Draw(simulate.Config{Design: j.simulate, Seed: seed})
		if err != nil {
			return err
		}
		var took [2]float64
		for i := range took {
			took[i], err = b.time(func() error {
				_, err := estimate.Fit(ctx, drawn.Target, drawn.Sources, drawn.Shape, core.Options{Family: drawn.Family, Threads: i + 1})
				return err
			})
			if err != nil {
				return err
			}
		}
		b.table.add(j.what, seconds(took[1]).of("2 threads"), seconds(took[0]).of("1 thread"), faster(1.6))
		j.what += ", as a process"
		return b.compare(ctx, j.with("--threads 2"), j.with("--threads 1"), "2 threads", "1 thread", faster(1.6))
	}
}

// backendsCase times a job in pure Go against OpenBLAS.
func backendsCase(j job) func(*bench, context.Context) error {
	return func(b *bench, ctx context.Context) error {
		if blas.Backend() != "openblas" {
			b.table.note("skipped, for want of OpenBLAS")
			return nil
		}
		pure := j
		pure.backend = "purego"
		return b.compare(ctx, pure, j, "pure Go", "OpenBLAS", within(4))
	}
}

func (b *bench) compare(ctx context.Context, variant, base job, variantName, baseName string, g goal) error {
	ours, err := b.measure(ctx, variant)
	if err != nil {
		return err
	}
	theirs, err := b.measure(ctx, base)
	if err != nil {
		return err
	}
	b.table.add(base.what, seconds(ours.seconds).of(variantName), seconds(theirs.seconds).of(baseName), g)
	return nil
}
