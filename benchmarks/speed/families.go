package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/floats"
)

// moreTimes scales the cox fit's rows, and then its features.
func (b *bench) moreTimes(ctx context.Context) error {
	p := 500 / b.shrink
	size := func(p int) string { return fmt.Sprint("--family cox --features ", p) }
	if _, err := b.tenfold(ctx, "cox, 42,500 rows", size(p), size(p)+" --target-rows 2500 --source-rows 4000"); err != nil {
		return err
	}
	_, err := b.tenfold(ctx, fmt.Sprint("cox, p = ", 10*p), size(p), size(10*p))
	return err
}

// moreClasses times the default fit to five datasets of 1,000 rows and 100 features, with 3 classes and with 30.
func (b *bench) moreClasses(ctx context.Context) error {
	var used []usage
	for _, classes := range []int{3, 30} {
		path := filepath.Join(b.data, fmt.Sprint("classes", classes, ".csv"))
		if err := os.WriteFile(path, classTable(classes, 5000/b.shrink), 0o666); err != nil {
			return err
		}
		u, err := b.measureFiles(ctx, job{fit: "--family multinomial --group group --target 0"}, []string{path})
		if err != nil {
			return err
		}
		used = append(used, u)
	}
	b.table.add("Self-tuned multinomial, 30 classes", seconds(used[1].seconds), seconds(used[0].seconds).of("3 classes"), within(12))
	b.table.add("Peak memory, 30 classes", megabytes(used[1].peak), megabytes(used[0].peak).of("3 classes"), within(12))
	return nil
}

// classTable returns a CSV file in which each class's predictor is the sum of three features of its own.
func classTable(classes, rows int) []byte {
	const features, groups = 100, 5
	rng, text := rand.New(rand.NewPCG(seed, 0)), []byte("group,y")
	for j := range features {
		text = fmt.Appendf(text, ",x%d", j+1)
	}
	x, waits := make([]float64, features), make([]float64, classes)
	for i := range rows {
		for j := range x {
			x[j] = rng.NormFloat64()
		}
		for c := range waits {
			waits[c] = rng.ExpFloat64() / math.Exp(floats.Sum(x[3*c:][:3]))
		}
		text = fmt.Appendf(text, "\n%d,c%d", i%groups, floats.MinIdx(waits))
		for _, value := range x {
			text = fmt.Appendf(text, ",%.4f", value)
		}
	}
	return text
}
