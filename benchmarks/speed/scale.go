package main

import (
	"context"
	"fmt"
)

// tenfold times the self-tuned sparse fit at two sizes, given as arguments of simulate,
// and returns the larger's usage.
func (b *bench) tenfold(ctx context.Context, what, small, large string) (usage, error) {
	before, err := b.measure(ctx, job{simulate: "ho-s " + small})
	if err != nil {
		return usage{}, err
	}
	after, err := b.measure(ctx, job{simulate: "ho-s " + large})
	if err != nil {
		return usage{}, err
	}
	b.table.add("Self-tuned ho-s, "+what, seconds(after.seconds), seconds(before.seconds).of("a tenth of that"), within(12))
	return after, nil
}

func (b *bench) moreFeatures(ctx context.Context) error {
	p := 5000 / b.shrink
	what := fmt.Sprint("p = ", 10*p)
	large, err := b.tenfold(ctx, what, fmt.Sprint("--features ", p), fmt.Sprint("--features ", 10*p))
	if err != nil {
		return err
	}
	b.table.add("Peak memory, "+what, megabytes(large.peak), megabytes(large.data).of("the data"), within(1.5))
	return nil
}

func (b *bench) moreRows(ctx context.Context) error {
	size := fmt.Sprint("--features ", 500/b.shrink)
	_, err := b.tenfold(ctx, "42,500 rows", size, size+" --target-rows 2500 --source-rows 4000")
	return err
}

func (b *bench) moreSources(ctx context.Context) error {
	size := fmt.Sprint("--features ", 500/b.shrink)
	_, err := b.tenfold(ctx, "100 sources", size, size+" --useful 50 --harmful 50")
	return err
}

func (b *bench) sparseMemory(ctx context.Context) error {
	words := corpus{features: 1_000_000 / b.shrink, rows: 10_000 / b.shrink}
	files, err := words.write(b.data)
	if err != nil {
		return err
	}
	u, err := b.measureFiles(ctx, job{}, files)
	if err != nil {
		return err
	}
	what := fmt.Sprintf("Peak memory, self-tuned LIBSVM, p = %d, %d non-zeros", words.features, words.nonZeros())
	b.table.add(what, megabytes(u.peak).of("in "+seconds(u.seconds).text), megabytes(2e9).of("the limit"), within(1))
	return nil
}

func (b *bench) matrixMemory(ctx context.Context) error {
	shape := fmt.Sprintf("%[1]dx%[1]d", 200/b.shrink)
	u, err := b.measure(ctx, job{
		simulate: "trace-linear --target-rows 300 --source-rows 300 --useful 2 --harmful 2 --shape " + shape,
		fit:      "--lambda 1 --lambda-q 0.5 --tau inf",
	})
	if err != nil {
		return err
	}
	b.table.add("Peak memory, fixed trace-linear, "+shape,
		megabytes(u.peak).of("in "+seconds(u.seconds).text), megabytes(u.data).of("the data"), within(2))
	return nil
}
