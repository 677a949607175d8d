package families

import (
	"fmt"
	"math"
)

// maxLogMean caps η, so that the mean and its square stay finite.
const maxLogMean = 300

var poissonTraits = Traits{
	Name: "poisson", Format: 1, Formulas: poisson{}, IsCount: true,
	Measure: "mean deviance", Ratio: "rate", Prediction: "mean count", Most: math.Inf(1),
}

type poisson struct{}

func (poisson) Check(y float64) error {
	if y < 0 {
		return fmt.Errorf("a poisson response cannot be negative, as %v is", y)
	}
	return nil
}

func (poisson) Mean(eta float64) float64      { return math.Exp(min(eta, maxLogMean)) }
func (poisson) Link(mean float64) float64     { return math.Log(mean) }
func (p poisson) Loss(y, eta float64) float64 { return p.Mean(eta) - y*min(eta, maxLogMean) }
func (poisson) Variance(mean float64) float64 { return mean }

func (poisson) Floor(y float64) float64 {
	if y == 0 {
		return 0
	}
	return y - y*math.Log(y)
}
