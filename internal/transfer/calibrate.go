package transfer

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem"
)

// calibrationParts holds out a fifth of the rows.
const calibrationParts = 5

var calibrationMoves = []move{{place{0.5, 0}, slightly}, {place{-0.5, 0}, slightly}}

// calibrate sets the share of the noise level at which λ starts. The best share depends on how
// sparse the signal is, which a small target cannot tell but the sources' many rows can. So it
// holds out rows of every dataset, once.
func (t *tuner) calibrate(sources []int) {
	anchor := t.anchor(sources)
	if isFixed(t.Options.Lambda) || anchor.lambda == 0 {
		return
	}
	anchor.lambda *= math.Sqrt(calibrationParts / (calibrationParts - 1.0)) // for the fewer rows
	try := t.onAllRows(sources, calibrationParts, 1)
	t.share *= t.search(try(anchor, nil), calibrationMoves, try).lambda / anchor.lambda
}

// onAllRows deals the rows of the target and of each source into parts, and returns a function
// that tries a setting with each of the first count parts held out. A row is scored with its own
// dataset's coefficients. Such a trial has no recipe, and compares only with its like.
func (t *tuner) onAllRows(sources []int, parts, count int) func(s setting, from *trial) *trial {
	data := t.fusedProblem(t.Data[0], setting{sources: sources}).Data
	folds := make([][]*problem.Data, len(data))
	t.each(len(data), func(k int) {
		folds[k] = ask[[]*problem.Data](t.engine, data[k], foldsQuestion{parts, count})
		for len(folds[k]) < count {
			folds[k] = append(folds[k], data[k])
		}
	})
	return func(s setting, from *trial) *trial {
		c, scores := &trial{setting: s, outcomes: make([]outcome, count)}, make([]score, count)
		t.each(count, func(f int) {
			p := t.fusedProblem(t.Data[0], s)
			for k := range data {
				p.Data[k] = folds[k][f]
			}
			var start *problem.Solution
			if from != nil {
				start = from.outcomes[f].solution
			}
			c.outcomes[f] = hubOf(t.solve(p, t.rough(s.lambda), start))
			batches := make([]batchesAnswer, len(data))
			t.each(len(data), func(k int) {
				if folds[k][f] != data[k] {
					batches[k] = ask[batchesAnswer](t.engine, folds[k][f], batchesQuestion{c.outcomes[f].solution.Fits[k]})
				}
			})
			for _, b := range batches {
				scores[f].join(score{deviance: b.Deviance, weight: b.Weight})
			}
		})
		c.floor = lossFloor(t.Data[0])
		for _, part := range scores {
			c.join(part)
		}
		return c
	}
}

// scoreInBatches scores a fit on the given rows of d, dealt into a few batches that each count as
// one row. That gives the same mean and about the same standard error, at a size that does not grow.
func scoreInBatches(d *problem.Data, rows []int, fit problem.Fit) (batches score) {
	count := min(len(rows), 16)
	eta := d.Predict(fit)
	for first := range count {
		var batch score
		for at := first; at < len(rows); at += count {
			i := rows[at]
			batch.add(d.Family.Deviance(d.Y[i], eta[i]), d.Weight[i])
		}
		batches.add(batch.mean(), floats.Sum(batch.weight))
	}
	return batches
}
