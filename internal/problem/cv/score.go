package cv

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
)

// Score is an estimate's deviance on rows that it was not fitted to.
type Score struct {
	Deviance, Weight []float64 // of each row; a row that was never held out has no weight
	Units            []int     // Splitter.Units

	// Floor is the loss below which differences no longer count in proportion. Where features separate
	// the responses, less penalty would otherwise go on halving a loss that is already as good as zero.
	Floor float64

	// Unit, if not 0, is the size of the noise in the deviances, which is otherwise their mean.
	Unit float64
}

// Summary returns the weighted mean deviance and its standard error over the units. That is over the rows
// if all are in one unit, as they are when the second of two times is held out.
func (s Score) Summary() core.Loss {
	if s.Units != nil {
		if means, weights := groupMeans(s.Units, s.Deviance, s.Weight); len(Weighted(weights)) > 1 {
			return meanOfUnits(means, weights)
		}
	}
	return Mean(s.Deviance, s.Weight)
}

// meanOfUnits is Mean for units that may differ greatly in weight. A heavy one draws the mean to itself, so
// its squared residual is divided by one less its leverage (Bell and McCaffrey 2002).
func meanOfUnits(means, weights []float64) core.Loss {
	loss, total := core.Loss{Mean: Mean(means, weights).Mean}, floats.Sum(weights)
	for u, w := range weights {
		if share := w / total; share < 1 {
			loss.StdErr = math.Hypot(loss.StdErr, share*(means[u]-loss.Mean)/math.Sqrt(1-share))
		}
	}
	return loss
}

// Mean returns the weighted mean deviance.
func (s Score) Mean() float64 { return s.Summary().Mean }

// Noise returns the size of the noise in the deviances, against which differences in them are measured.
func (s Score) Noise() float64 {
	if s.Unit > 0 {
		return s.Unit
	}
	return s.Mean()
}

// negligible is a relative difference in held-out loss that counts for nothing. It is above
// what rough solving leaves, so that equal estimates tie on every backend.
const negligible = 1e-3

// Tie returns the difference from s that counts for nothing.
func (s Score) Tie() float64 { return negligible * max(s.Noise(), s.Floor) }

// Gain returns the mean of the paired differences other − s, and its standard error.
func (s Score) Gain(other Score) core.Loss {
	s.Deviance = floats.SubTo(make([]float64, len(s.Deviance)), other.Deviance, s.Deviance)
	return s.Summary()
}

// ZScore returns by how many standard errors s is better than other: the gain over √(its standard error² + other.Tie()²).
func (s Score) ZScore(other Score) float64 {
	gain := s.Gain(other)
	if gain.Mean == 0 {
		return 0
	}
	return gain.Mean / math.Hypot(gain.StdErr, other.Tie())
}

// Mean returns the weighted mean of the rows' losses, and its standard error.
func Mean(losses, weights []float64) core.Loss {
	var total, sum, count float64
	for i, w := range weights {
		if w > 0 {
			total, sum, count = total+w, sum+w*losses[i], count+1
		}
	}
	if count == 0 {
		return core.Loss{}
	}
	loss := core.Loss{Mean: sum / total}
	for i, w := range weights {
		if w > 0 {
			loss.StdErr = math.Hypot(loss.StdErr, w/total*(losses[i]-loss.Mean))
		}
	}
	loss.StdErr *= math.Sqrt(count / max(count-1, 1))
	return loss
}
