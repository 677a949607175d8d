package core

import (
	"math"
	"slices"
)

// JSON has no infinity, so the file has the largest finite number, which every reader takes and compares rightly.
func toFile(v float64) float64 { return min(max(v, -math.MaxFloat64), math.MaxFloat64) }

func fromFile(v float64) float64 {
	if math.Abs(v) == math.MaxFloat64 {
		return v * math.Inf(1)
	}
	return v
}

func (p Param) converted(convert func(float64) float64) Param {
	return Param{convert(p.value), p.fixed}
}

// converted returns m with convert applied to every number that may be infinite. It leaves m alone.
func (m Model) converted(convert func(float64) float64) Model {
	m.LambdaQ, m.Tau, m.Objective = convert(m.LambdaQ), convert(m.Tau), convert(m.Objective)
	if m.Options != nil {
		o := *m.Options
		o.Lambda, o.LambdaQ, o.Tau, m.Options = o.Lambda.converted(convert), o.LambdaQ.converted(convert), o.Tau.converted(convert), &o
	}
	if m.Refined != nil {
		m.Refined = &Refined{m.Refined.Lambda, convert(m.Refined.LambdaQ), m.Refined.RidgeShare}
	}
	if m.Intervals != nil {
		in := *m.Intervals
		in.Lower, in.Upper, m.Intervals = slices.Clone(in.Lower), slices.Clone(in.Upper), &in
		for _, bounds := range [][]float64{in.Lower, in.Upper} {
			for j, bound := range bounds {
				bounds[j] = convert(bound)
			}
		}
	}
	if m.Validation != nil {
		v := *m.Validation
		v.Curve, m.Validation = slices.Clone(v.Curve), &v
		for at, point := range v.Curve {
			v.Curve[at].LambdaQ = convert(point.LambdaQ)
		}
	}
	return m
}
