// Package nuclear solves the convex problems of the nuclear norm, the sum of a matrix's singular values.
package nuclear

import (
	"cmp"
	"errors"
	"math"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
)

// Norm is the problem.Norm of matrices with this shape.
type Norm core.Shape

// Restrict refuses the options of the ℓ1 norm.
func (Norm) Restrict(o core.Options) (core.Options, error) {
	if o.PenaltyFactors != nil || o.Ridge != 0 {
		return o, errors.New("penalty factors and the ridge mix are for the ℓ1 norm: a low-rank fit takes neither")
	}
	if o.Intervals != 0 {
		return o, errors.New("confidence intervals are for the ℓ1 norm: a low-rank fit has none")
	}
	o.Tol = cmp.Or(o.Tol, 1e-8)
	return o, nil
}

// Check requires a feature for each entry.
func (n Norm) Check(features int) error { return core.Shape(n).Check(features) }

// Describe adds the shape and the singular value decomposition.
func (n Norm) Describe(m *core.Model, study *problem.Study) (err error) {
	m.Shape = core.Shape(n)
	m.Factors, err = factorize(m.Coef, study.Factor, m.Shape)
	return err
}

// Factors returns r_i·c_j for entry (i, j), such that in every row and every column the
// entries that vary have a mean variance of 1. Sinkhorn's iteration finds r and c.
func (n Norm) Factors(variance []float64) []float64 {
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
		if max(normalize(n.Cols, 1, n.Rows, n.Cols), normalize(n.Rows, n.Cols, n.Cols, 1)) < settled {
			break
		}
	}
	for at, s := range squares {
		squares[at] = math.Sqrt(s)
	}
	return squares
}
