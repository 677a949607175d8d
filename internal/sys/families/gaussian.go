package families

import "math"

var gaussianTraits = Traits{
	Name: "gaussian", Format: 1, Formulas: gaussian{}, HasUnit: true, IsQuadratic: true,
	Measure: "mean squared error", Prediction: "mean", Least: math.Inf(-1), Most: math.Inf(1),
}

type gaussian struct{}

func (gaussian) Check(float64) error         { return nil }
func (gaussian) Mean(eta float64) float64    { return eta }
func (gaussian) Link(mean float64) float64   { return mean }
func (gaussian) Loss(y, eta float64) float64 { return (y - eta) * (y - eta) / 2 }
func (gaussian) Floor(float64) float64       { return 0 }
func (gaussian) Variance(float64) float64    { return 1 }
