package testkit

import (
	"cmp"
	"math"
)

// l1 is the ℓ1 norm with these penalty factors.
type l1 []float64

func (l1) scales(variance []float64) (scales []float64) {
	for _, v := range variance {
		scales = append(scales, cmp.Or(math.Sqrt(v), 1))
	}
	return scales
}

func (factors l1) value(theta []float64) (sum float64) {
	for j, f := range factors {
		sum += f * math.Abs(theta[j])
	}
	return sum
}

// interval is a set of subgradients.
type interval struct{ low, high float64 }

// subgradients returns those of weight·|t|.
func subgradients(weight, t float64) interval {
	if t == 0 {
		return interval{-weight, weight}
	}
	return interval{math.Copysign(weight, t), math.Copysign(weight, t)}
}

// Each contrast's subgradient must cancel its source's own derivative, and together they must cancel the target's.
func (factors l1) violation(parts []*audited, total float64) (found, allowed float64) {
	for j, f := range factors {
		var sum interval
		for k, part := range parts {
			own := subgradients(part.own*part.counts[j]*f, part.theta[j])
			own = interval{part.gradient[j] + own.low, part.gradient[j] + own.high}
			if q := part.fused; k > 0 {
				if !math.IsInf(q, 1) { // pooling binds even a feature whose factor is 0
					q *= f
				}
				held := subgradients(q, parts[0].theta[j]-part.theta[j])
				own = interval{max(own.low, held.low), min(own.high, held.high)}
				found = max(found, own.low-own.high)
			}
			sum = interval{sum.low + own.low, sum.high + own.high}
		}
		found = max(found, sum.low, -sum.high)
	}
	return found / total, 1e-8
}
