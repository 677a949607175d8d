package main

import (
	"context"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model/estimate"
	"github.com/kindred/kindred/internal/sys/parallel"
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
		// Separate fits on one thread each show what the machine's second core is worth.
		var one, two, separate float64
		for _, c := range []struct {
			took          *float64
			fits, threads int
		}{{&one, 1, 1}, {&two, 1, 2}, {&separate, 2, 1}} {
			*c.took, err = b.time(func() error {
				return parallel.NewPool(c.fits).Each(ctx, c.fits, func(int) error {
					_, err := estimate.Fit(ctx, drawn.Target, drawn.Sources, drawn.Shape, core.Options{Family: drawn.Family, Threads: c.threads})
					return err
				})
			})
			if err != nil {
				return err
			}
		}
		b.table.add(j.what, seconds(two).of("2 threads"), seconds(one).of("1 thread"), faster(0))
		b.table.add(j.what, seconds(two).of("2 threads"), seconds(separate/2).of("each of 2 separate fits"), within(1.05))
		j.what += ", as a process"
		return b.compare(ctx, j.with("--threads 2"), j.with("--threads 1"), "2 threads", "1 thread", faster(0))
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
		return b.compare(ctx, pure, j, "pure Go", "OpenBLAS", within(2.5))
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
