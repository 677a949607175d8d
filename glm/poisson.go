package glm

import (
	"fmt"
	"math"
)

// maxLogMean caps η, so that the mean and its square stay finite.
const maxLogMean = 300

type poisson struct{}

func (poisson) name() string { return "poisson" }

func (poisson) check(y float64) error {
	if y < 0 {
		return fmt.Errorf("a poisson response cannot be negative, as %v is", y)
	}
	return nil
}

func (poisson) mean(eta float64) float64      { return math.Exp(min(eta, maxLogMean)) }
func (poisson) link(mean float64) float64     { return math.Log(mean) }
func (p poisson) loss(y, eta float64) float64 { return p.mean(eta) - y*min(eta, maxLogMean) }
func (poisson) variance(mean float64) float64 { return mean }

func (poisson) floor(y float64) float64 {
	if y == 0 {
		return 0
	}
	return y - y*math.Log(y)
}
