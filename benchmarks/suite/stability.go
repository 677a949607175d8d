package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/benchmarks/internal/studies"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model/estimate"
)

// changes are those after which moves fits again.
var changes = []string{"another seed", "the last row dropped"}

// moves returns how far a model's test predictions move after each change, in their standard deviations.
func moves(ctx context.Context, c studies.Task, o core.Options, m *core.Model) (all []float64, _ error) {
	reseeded, shorter := o, c.Target
	reseeded.Seed++
	rows, cols := shorter.X.Dims()
	shorter.X = shorter.X.(*mat.Dense).Slice(0, rows-1, 0, cols)
	for _, column := range []*[]float64{&shorter.Y, &shorter.Events, &shorter.Offset} {
		*column = (*column)[:max(len(*column)-1, 0)]
	}
	for at, target := range []core.Dataset{c.Target, shorter} {
		other, err := estimate.Fit(ctx, target, c.Sources, c.Shape, []core.Options{reseeded, o}[at])
		if err != nil {
			return nil, err
		}
		before, after := predictions(c, m), predictions(c, other)
		var squares, variance float64
		for class := range before {
			variance += stat.PopVariance(before[class], nil)
			for i, eta := range before[class] {
				move := after[class][i] - eta
				squares += move * move / float64(len(c.Test.Y))
			}
		}
		all = append(all, math.Sqrt(squares/variance))
	}
	return all, nil
}

// predictions returns the test rows' linear predictors for each class, less any level that the family ignores.
func predictions(c studies.Task, m *core.Model) (byClass [][]float64) {
	etas, _ := m.LinearPredictors(c.Test.X, c.Test.Offset) // Task.Loss reports a failure
	rows, classes := etas.Dims()
	for class := range classes {
		eta := mat.Col(nil, class, etas)
		mean := stat.Mean(eta, nil)
		for i := range rows {
			if classes > 1 {
				eta[i] -= stat.Mean(etas.RawRowView(i), nil)
			} else if c.Test.Events != nil {
				eta[i] -= mean
			}
		}
		byClass = append(byClass, eta)
	}
	return byClass
}

// stability sums up the results' moves, if they have any.
func stability(results []result) (text string) {
	for at, change := range changes {
		var all []float64
		for _, r := range results {
			if r.moves != nil {
				all = append(all, r.moves[at])
			}
		}
		if slices.Sort(all); all != nil {
			below, _ := slices.BinarySearch(all, 0.1)
			text += fmt.Sprintf("With %s, predictions move by under a tenth of their standard deviation on %d of %d tasks: by %.3f at the median, %.3f on nine in ten, and at most %.3f.\n\n",
				change, below, len(all), all[len(all)/2], all[len(all)*9/10], all[len(all)-1])
		}
	}
	return text
}
