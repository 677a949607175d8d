package transfer

import (
	"math/rand/v2"
	"slices"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
)

// Streams of random numbers that come from the one seed.
const (
	foldStream uint64 = iota
	noiseStream
	allRowsStream
	halfStream
	detectStream
)

func (e *engine) stream(which uint64) *rand.Rand { return rand.New(rand.NewPCG(e.Options.Seed, which)) }

// fold is a split of a dataset into rows to fit and rows to hold out.
type fold struct {
	train *problem.Data
	held  []int
}

// repeatsFor returns how often to split a target of n rows. With few rows, much of the
// held-out loss is the luck of the split.
func repeatsFor(n int) int {
	switch {
	case n < 50:
		return 3
	case n < 100:
		return 2
	}
	return 1
}

// usedRows returns the rows whose weight is not zero.
func usedRows(d *problem.Data) []int {
	var rows []int
	for i, w := range d.Weight {
		if w > 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

// deal parts d's rows into at most count groups, stratified by the response.
func deal(d *problem.Data, count int, rng *rand.Rand) [][]int {
	return cv.Deal(usedRows(d), d.Y, count, rng)
}

// split returns a fold for each group of deal.
func split(d *problem.Data, count int, rng *rand.Rand) []fold {
	return holdOut(d, deal(d, count, rng), count)
}

// holdOut returns at most count folds, each without one of the groups. A group without which d
// could not be fitted, as one with a class's only row, is passed over.
func holdOut(d *problem.Data, groups [][]int, count int) []fold {
	var folds []fold
	for _, rows := range groups {
		if len(folds) == count {
			break
		}
		if train := without(d, rows); train.Degenerate() == "" {
			folds = append(folds, fold{train, rows})
		}
	}
	return folds
}

// without returns d less the given rows.
func without(d *problem.Data, rows []int) *problem.Data {
	weight := slices.Clone(d.Weight)
	for _, i := range rows {
		weight[i] = 0
	}
	return d.Derive(weight, d.Offset)
}
