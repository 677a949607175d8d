package glm

import (
	"fmt"
	"math"
)

// coupled stands for the formulas of a loss that is no function of one response and one linear predictor.
type coupled struct{}

func (coupled) mean(float64) float64      { return math.NaN() }
func (coupled) link(float64) float64      { return math.NaN() }
func (coupled) loss(_, _ float64) float64 { return math.NaN() }
func (coupled) floor(float64) float64     { return math.NaN() }
func (coupled) variance(float64) float64  { return math.NaN() }

type cox struct{ coupled }

func (cox) name() string              { return "cox" }
func (cox) mean(eta float64) float64  { return math.Exp(eta) }
func (cox) link(risk float64) float64 { return math.Log(risk) }

func (cox) check(time float64) error {
	if time < 0 {
		return fmt.Errorf("a survival time cannot be negative, as %v is", time)
	}
	return nil
}

type multinomial struct{ coupled }

func (multinomial) name() string        { return "multinomial" }
func (multinomial) check(float64) error { return nil }
