package lasso

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/testkit"
)

// value is the term's part of the block's objective at t, with the target at hub.
func (s *term) value(t, t0 float64) float64 {
	v := s.h*t*t/2 - s.c*t + s.a*math.Abs(t)
	if t != t0 {
		v += s.q * math.Abs(t-t0)
	}
	return v
}

// leastByBruteForce searches over t_0, in which the objective is convex once each source
// has taken the best of its kinks and stationary points.
func leastByBruteForce(terms []term) float64 {
	profile := func(t0 float64) float64 {
		sum := terms[0].value(t0, t0)
		for _, s := range terms[1:] {
			least := min(s.value(0, t0), s.value(t0, t0))
			for _, slope := range []float64{s.a + s.q, s.a - s.q, -s.a + s.q, -s.a - s.q} {
				if v := s.value((s.c-slope)/s.h, t0); v < least { // false for NaN
					least = v
				}
			}
			sum += least
		}
		return sum
	}
	low, high := -100.0, 100.0
	for range 100 {
		if a, b := low+(high-low)/3, high-(high-low)/3; profile(a) < profile(b) {
			high = b
		} else {
			low = a
		}
	}
	return profile(low)
}

func TestSolveBlockMatchesBruteForce(t *testing.T) {
	rng := testkit.Rand(1)
	for repeat := range 4000 {
		// Every other block has small whole numbers, which make ties and flat pieces common.
		draw := func(low, high float64) float64 {
			v := low + (high-low)*rng.Float64()
			if repeat%2 == 0 {
				return math.Round(v)
			}
			return v
		}
		terms := make([]term, 1+rng.IntN(6))
		for k := range terms {
			s := &terms[k]
			s.a, s.q = draw(0, 2), draw(0, 3)
			if rng.IntN(4) > 0 {
				s.h, s.c = draw(0.5, 4), draw(-6, 6)
				s.invH = 1 / s.h
			}
			if rng.IntN(8) == 0 {
				s.q = math.Inf(1)
			}
		}
		solution := make([]float64, len(terms))
		solution[0] = draw(-5, 5) // where the search starts
		solveBlock(terms, solution)
		var got float64
		for k, s := range terms {
			got += s.value(solution[k], solution[0])
		}
		require.InDelta(t, leastByBruteForce(terms), got, 1e-10, "%+v gave %v", terms, solution)
	}
}
