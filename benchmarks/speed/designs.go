package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/prepare"
)

// seed fixes every simulated dataset.
const seed = 1

// A design is the data of a path. The binomial response is whether Y exceeds threshold.
type design struct {
	name      string
	data      core.Dataset
	threshold float64
}

// paperStudy returns the datasets of the paper's sparse design, the target first.
func paperStudy() ([]core.Dataset, error) {
	study, err := simulate.Draw(simulate.Config{Design: "ho-s", Seed: seed})
	if err != nil {
		return nil, err
	}
	return append([]core.Dataset{study.Target}, study.Sources...), nil
}

// tall is the pooled rows of the paper's sparse design.
func (*bench) tall(context.Context) (*design, error) {
	datasets, err := paperStudy()
	if err != nil {
		return nil, err
	}
	pooled, err := pool(datasets)
	return &design{name: "dense", data: pooled}, err
}

// wide has correlation 0.5 between all features, coefficients that alternate in sign and decay,
// and noise with a third of the signal's standard deviation.
func (b *bench) wide(context.Context) (*design, error) {
	const rows, support, correlation = 400, 100, 0.5
	rng := rand.New(rand.NewPCG(seed, 0))
	x, y := mat.NewDense(rows, 20_000/b.shrink, nil), make([]float64, rows)
	var squares float64
	for i := range rows {
		row, common, coef := x.RawRowView(i), rng.NormFloat64(), 1.0
		for j := range row {
			row[j] = math.Sqrt(correlation)*common + math.Sqrt(1-correlation)*rng.NormFloat64()
		}
		for _, value := range row[:support] {
			y[i] += coef * value
			coef *= -math.Exp(-0.1)
		}
		squares += y[i] * y[i]
	}
	for i := range y {
		y[i] += math.Sqrt(squares/rows) / 3 * rng.NormFloat64()
	}
	return &design{name: "dense, correlation 0.5", data: core.Dataset{X: x, Y: y}}, nil
}

// reviews is the pooled IMDb reviews, or nil if their folder was not given.
func (b *bench) reviews(ctx context.Context) (*design, error) {
	if b.imdb == "" {
		b.table.note("skipped, for want of -imdb")
		return nil, nil
	}
	paths, err := filepath.Glob(filepath.Join(b.imdb, "*.svm.gz"))
	if err != nil || len(paths) == 0 {
		return nil, fmt.Errorf("there is no *.svm.gz in %s", b.imdb)
	}
	study, err := prepare.Read(ctx, prepare.Spec{Paths: paths[:max(len(paths)/b.shrink, 1)], Columns: prepare.Columns{Response: "y"}})
	if err != nil {
		return nil, err
	}
	pooled, err := pool(append([]core.Dataset{study.Target}, study.Sources...))
	return &design{name: "sparse, IMDb", data: pooled, threshold: 5}, err
}

// pool copies the rows of datasets that are all dense, or all sparse, into one.
func pool(datasets []core.Dataset) (core.Dataset, error) {
	var y, values []float64
	var index []int32
	start := []int{0}
	for _, d := range datasets {
		y = append(y, d.Y...)
		for i := range d.Y {
			switch x := d.X.(type) {
			case *mat.Dense:
				values = append(values, x.RawRowView(i)...)
			case *core.CSR:
				columns, row := x.RawRow(i)
				index, values = append(index, columns...), append(values, row...)
				start = append(start, len(values))
			}
		}
	}
	_, cols := datasets[0].X.Dims()
	if index == nil {
		return core.Dataset{X: mat.NewDense(len(y), cols, values), Y: y}, nil
	}
	x, err := core.NewCSR(len(y), cols, start, index, values)
	return core.Dataset{X: x, Y: y}, err
}
