package glm

import (
	"fmt"
	"math"
)

type binomial struct{}

func (binomial) name() string { return "binomial" }

func (binomial) check(y float64) error {
	if y != 0 && y != 1 {
		return fmt.Errorf("a binomial response must be 0 or 1, not %v", y)
	}
	return nil
}

func (binomial) mean(eta float64) float64      { return 1 / (1 + math.Exp(-eta)) }
func (binomial) link(mean float64) float64     { return math.Log(mean / (1 - mean)) }
func (binomial) variance(mean float64) float64 { return mean * (1 - mean) }

// loss is log(1 + e^η) − yη, arranged so that the exponential cannot overflow.
func (binomial) loss(y, eta float64) float64 {
	return max(eta, 0) - y*eta + math.Log1p(math.Exp(-math.Abs(eta)))
}

// floor is the entropy of a proportion.
func (binomial) floor(y float64) float64 {
	if y <= 0 || y >= 1 {
		return 0
	}
	return -y*math.Log(y) - (1-y)*math.Log1p(-y)
}
