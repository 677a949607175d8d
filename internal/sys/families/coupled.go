package families

import (
	"fmt"
	"math"
)

// coupled stands for the formulas of a loss that is no function of one response and one linear predictor.
type coupled struct{}

func (coupled) Mean(float64) float64      { return math.NaN() }
func (coupled) Link(float64) float64      { return math.NaN() }
func (coupled) Loss(_, _ float64) float64 { return math.NaN() }
func (coupled) Floor(float64) float64     { return math.NaN() }
func (coupled) Variance(float64) float64  { return math.NaN() }

var coxTraits = Traits{
	Name: "cox", Format: 2, Formulas: cox{}, HasEvents: true,
	Measure: "mean partial-likelihood deviance", Agreement: "concordance", Ratio: "hazard", Prediction: "risk", Most: 1,
}

type cox struct{ coupled }

func (cox) Mean(eta float64) float64  { return math.Exp(eta) }
func (cox) Link(risk float64) float64 { return math.Log(risk) }

func (cox) Check(time float64) error {
	if time < 0 {
		return fmt.Errorf("a survival time cannot be negative, as %v is", time)
	}
	return nil
}

var multinomialTraits = Traits{
	Name: "multinomial", Format: 2, Formulas: multinomial{}, HasClasses: true,
	Measure: "mean deviance", Agreement: "accuracy", Prediction: "probability", Most: 1,
}

type multinomial struct{ coupled }

func (multinomial) Check(float64) error { return nil }
