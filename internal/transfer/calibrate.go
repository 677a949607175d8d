package transfer

import (
	"math"
	"math/rand/v2"
)

// calibrationParts holds out a fifth of the rows.
const calibrationParts = 5

var calibrationMoves = []move{{place{0.5, 0}, slightly}, {place{-0.5, 0}, slightly}}

// calibrate sets the share of the noise level at which λ starts. The best share depends on how
// sparse the signal is, which a small target cannot tell but the sources' many rows can. So it
// holds out rows of every dataset, once, and scores each with its own dataset's coefficients.
func (t *tuner) calibrate(sources []int) {
	anchor := t.anchor(sources)
	if isFixed(t.Options.Lambda) || anchor.lambda == 0 {
		return
	}
	data := t.fusedProblem(t.Data[0], anchor).Data
	folds := make([]fold, len(data))
	t.each(len(data), func(k int) {
		folds[k] = fold{train: data[k]}
		if all := split(data[k], calibrationParts, rand.New(rand.NewPCG(t.Options.Seed, calibrationStream))); len(all) > 0 {
			folds[k] = all[0]
		}
	})
	try := func(s setting, from *trial) *trial {
		p := t.fusedProblem(t.Data[0], s)
		p.Lambda *= math.Sqrt(calibrationParts / (calibrationParts - 1.0)) // for the fewer rows
		for k, f := range folds {
			p.Data[k] = f.train
		}
		solution := t.solve(p, t.roughTol(s.lambda), from.warm())
		c := &trial{setting: s, outcomes: []outcome{hubOf(solution)}}
		for k, f := range folds {
			d, eta := data[k], data[k].Predict(solution.Fits[k])
			for _, i := range f.held {
				c.deviance, c.weight = append(c.deviance, d.Family.Deviance(d.Y[i], eta[i])), append(c.weight, d.Weight[i])
			}
		}
		return c
	}
	t.share *= t.search(try(anchor, &trial{}), calibrationMoves, try).lambda / anchor.lambda
}
