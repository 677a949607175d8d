package lowrank

import (
	"math"

	"github.com/kindred/kindred/core"
)

// geometry is the problem.Geometry of matrices.
type geometry core.Shape

func (g geometry) Check(features int) error { return core.Shape(g).Check(features) }

// Factors returns r_i·c_j for entry (i, j), such that in every row and every column the
// entries that vary have a mean variance of 1. Sinkhorn's iteration finds r and c.
func (g geometry) Factors(variance []float64) []float64 {
	const (
		rounds  = 1000
		settled = 1e-13
	)
	squares := make([]float64, len(variance))
	for at := range squares {
		squares[at] = 1
	}
	// normalize scales each line of count entries, step apart, and returns the largest change.
	normalize := func(lines, apart, count, step int) (change float64) {
		for line := range lines {
			var sum, varying float64
			for at, end := line*apart, line*apart+count*step; at < end; at += step {
				if variance[at] > 0 {
					sum, varying = sum+variance[at]*squares[at], varying+1
				}
			}
			var by float64
			if varying > 0 {
				by = varying / sum
				change = max(change, math.Abs(by-1))
			}
			for at, end := line*apart, line*apart+count*step; at < end; at += step {
				squares[at] *= by
			}
		}
		return change
	}
	for range rounds {
		if max(normalize(g.Cols, 1, g.Rows, g.Cols), normalize(g.Rows, g.Cols, g.Cols, 1)) < settled {
			break
		}
	}
	for at, s := range squares {
		squares[at] = math.Sqrt(s)
	}
	return squares
}
