// Package cv splits a dataset's rows for cross-validation, and sums up the losses on held-out rows.
package cv

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// Split is the rows to fit and the rows to score. They have none in common, and need not make up all rows.
type Split struct{ Train, Test []int }

// Splitter is a way of holding out a dataset's rows. Every split in a fit or a comparison comes from one.
type Splitter interface {
	// Split returns at most count splits of the rows that have weight, or none if they are too few.
	Split(weight []float64, count int, rng *rand.Rand) []Split

	// Units numbers from 0 the independent units to which the rows belong, over which standard errors
	// are taken. It is nil if each row is its own.
	Units() []int
}

// Stratified splits independent rows into folds, given each row's stratum: each run of as many rows
// as there are folds, in the strata's order, gives one row to each fold.
type Stratified []float64

// Units is nil.
func (Stratified) Units() []int { return nil }

// Split tests each row once, and trains on all others.
func (strata Stratified) Split(weight []float64, count int, rng *rand.Rand) []Split {
	rows := Weighted(weight)
	count = min(count, len(rows))
	if count < 2 {
		return nil
	}
	rng.Shuffle(len(rows), func(a, b int) { rows[a], rows[b] = rows[b], rows[a] })
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(strata[b], strata[a]) })
	splits, foldOf := make([]Split, count), make([]int, len(weight))
	for run := range slices.Chunk(rows, count) {
		for at, f := range rng.Perm(count)[:len(run)] {
			splits[f].Test, foldOf[run[at]] = append(splits[f].Test, run[at]), f
		}
	}
	for f := range splits {
		splits[f].Train = slices.DeleteFunc(Weighted(weight), func(i int) bool { return foldOf[i] == f })
	}
	return splits
}

// Weighted returns the rows whose weight is not zero.
func Weighted(weight []float64) []int {
	rows := make([]int, 0, len(weight))
	for i, w := range weight {
		if w > 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

// Only returns the weights of the given rows, and zero for the others.
func Only(weight []float64, rows []int) []float64 {
	only := make([]float64, len(weight))
	for _, i := range rows {
		only[i] = weight[i]
	}
	return only
}
