package transfer

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/matrix"
)

// score is an estimate's deviance on rows that it was not fitted to.
type score struct {
	deviance, weight []float64 // of each row; a row that was never held out has no weight
	floor            float64   // see lossFloor
}

// lossFloor returns the loss below which differences no longer count in proportion. Where features separate
// the responses, less penalty would otherwise go on halving a loss that is already as good as zero.
// Gaussian deviance has no scale of its own, and so no floor.
func lossFloor(d *problem.Data) float64 {
	if d.Family == glm.Gaussian {
		return 0
	}
	return min(1, 4*d.Information/floats.Sum(d.Weight))
}

// scoreOn scores coefficients that came from other data on all of d, with d's own intercept.
func scoreOn(d *problem.Data, coef matrix.Vector) score {
	eta := d.Predict(problem.Fit{Coef: coef})
	intercept := d.BestIntercept(eta)
	for i, y := range d.Y {
		eta[i] = d.Family.Deviance(y, eta[i]+intercept)
	}
	return score{eta, d.Weight, lossFloor(d)}
}

func (s *score) add(deviance, weight float64) {
	s.deviance, s.weight = append(s.deviance, deviance), append(s.weight, weight)
}

func (s *score) join(other score) {
	s.deviance, s.weight = append(s.deviance, other.deviance...), append(s.weight, other.weight...)
}

// summary returns the weighted mean deviance and its standard error.
func (s score) summary() core.Loss { return cv.Mean(s.deviance, s.weight) }

func (s score) mean() float64 { return s.summary().Mean }

// negligible is a relative difference in held-out loss that counts for nothing. It is above
// what rough solving leaves, so that equal estimates tie on every backend.
const negligible = 1e-3

// tie returns the difference from s that counts for nothing.
func (s score) tie() float64 { return negligible * max(s.mean(), s.floor) }

// Levels of evidence, in standard errors. A choice needs more the more it was picked from,
// and the more it costs to be wrong.
const (
	slightly   = 0.5
	probably   = 1.0
	likely     = 1.5
	clearly    = 2.0
	surely     = 2.5
	decisively = 3.0
)

// evidence returns by how many standard errors of the paired difference s is better than other.
func (s score) evidence(other score) float64 {
	gain := score{deviance: make([]float64, len(s.weight)), weight: s.weight}
	for i := range gain.deviance {
		gain.deviance[i] = other.deviance[i] - s.deviance[i]
	}
	g := gain.summary()
	if g.Mean == 0 {
		return 0
	}
	return g.Mean / math.Hypot(g.StdErr, other.tie())
}
