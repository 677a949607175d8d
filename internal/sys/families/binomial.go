package families

import (
	"fmt"
	"math"
)

var binomialTraits = Traits{
	Name: "binomial", Format: 1, Formulas: binomial{}, IsBinary: true,
	Measure: "mean deviance", Ratio: "odds", Prediction: "probability", Most: 1,
}

type binomial struct{}

func (binomial) Check(y float64) error {
	if y != 0 && y != 1 {
		return fmt.Errorf("a binomial response must be 0 or 1, not %v", y)
	}
	return nil
}

func (binomial) Mean(eta float64) float64      { return 1 / (1 + math.Exp(-eta)) }
func (binomial) Link(mean float64) float64     { return math.Log(mean / (1 - mean)) }
func (binomial) Variance(mean float64) float64 { return mean * (1 - mean) }

// Loss is log(1 + e^η) − yη, arranged so that the exponential cannot overflow.
func (binomial) Loss(y, eta float64) float64 {
	return max(eta, 0) - y*eta + math.Log1p(math.Exp(-math.Abs(eta)))
}

// Floor is the entropy of a proportion.
func (binomial) Floor(y float64) float64 {
	if y <= 0 || y >= 1 {
		return 0
	}
	return -y*math.Log(y) - (1-y)*math.Log1p(-y)
}
