package transfer

import (
	"math"
	"slices"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
)

// calibrationParts holds out a fifth of the rows.
const calibrationParts = 5

var calibrationMoves = []move{{place{0.5, 0}, 0.5}, {place{-0.5, 0}, 0.5}}

// calibrate sets the share of the noise level at which λ starts. The best share depends on how
// sparse the signal is, which a small target cannot tell but the sources' many rows can. So it
// holds out rows of every dataset, once.
func (t *tuner) calibrate(sources []int) {
	anchor := t.anchor(sources)
	if isFixed(t.Options.Lambda) || anchor.lambda == 0 {
		return
	}
	anchor.lambda *= math.Sqrt(calibrationParts / (calibrationParts - 1.0)) // for the fewer rows
	try, done := t.onAllRows(sources, calibrationParts, 1)
	defer done()
	t.share *= t.search(try(anchor, nil), calibrationMoves, try).lambda / anchor.lambda
}

// onAllRows deals the rows of the target and of each source into parts, and returns a function
// that tries a setting with each of the first count parts held out. A row is scored with its own
// dataset's coefficients. Such a trial has no recipe, and compares only with its like.
// done frees the folds.
func (t *tuner) onAllRows(sources []int, parts, count int) (try func(s setting, from *trial) *trial, done func()) {
	data := t.fusedProblem(t.Target, setting{sources: sources}).Data
	folds := make([][]problem.Dataset, len(data))
	t.each(len(data), func(k int) { folds[k] = data[k].Folds(parts, count) })
	done = func() {
		for _, fold := range slices.Concat(folds...) {
			fold.Close()
		}
	}
	return func(s setting, from *trial) *trial {
		c, scores := &trial{setting: s, outcomes: make([]outcome, count)}, make([]cv.Score, count*len(data))
		t.each(count, func(f int) {
			p := t.fusedProblem(t.Target, s)
			for k := range data {
				if f < len(folds[k]) { // a dataset that is too small to split stays whole
					p.Data[k] = folds[k][f]
				}
			}
			c.outcomes[f] = hubOf(t.solve(p, t.rough(s.lambda), from.solutionOf(f)))
			t.each(len(data), func(k int) {
				if f < len(folds[k]) {
					scores[f*len(data)+k] = folds[k][f].HeldOut(c.outcomes[f].solution.Fits[k])
				}
			})
		})
		c.Floor = t.Target.NewScore().Floor
		for _, part := range scores {
			c.Deviance, c.Weight = append(c.Deviance, part.Deviance...), append(c.Weight, part.Weight...)
		}
		return c
	}, done
}
