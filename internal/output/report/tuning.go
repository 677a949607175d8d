package report

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/output/view"
)

// axisParameter is a parameter that the tuning curve can be drawn against.
type axisParameter struct {
	name string
	log  bool
	of   func(core.CurvePoint) float64
}

// plottable returns the points that have a place on the parameter's axis.
func (k axisParameter) plottable(curve []core.CurvePoint) []core.CurvePoint {
	return slices.DeleteFunc(slices.Clone(curve), func(p core.CurvePoint) bool { return k.log && (k.of(p) <= 0 || math.IsInf(k.of(p), 1)) })
}

func tuning(m *core.Model) section {
	if m.Validation == nil {
		return section{}
	}
	// The target alone has a curve over λ even where λ was given, so the fits with sources choose the axis.
	k, found := firstVaried(slices.DeleteFunc(slices.Clone(m.Validation.Curve), func(p core.CurvePoint) bool { return p.Sources == 0 }))
	if !found {
		if k, found = firstVaried(m.Validation.Curve); !found {
			return section{}
		}
	}
	curve := k.plottable(m.Validation.Curve)
	return section{
		Title: "Tuning", Finding: "The held-out loss of " + view.Count(len(curve), "setting") + ", against " + k.name + ".",
		Figures: []figure{tuningChart(m, k, curve).figure("The tuning curve")},
		Note: "Losses are before any refinement, and lines join the least at each value. The lowest point is partly luck, " +
			"so it need not be the one chosen.",
	}
}

// firstVaried returns the first parameter that varies along the curve.
func firstVaried(curve []core.CurvePoint) (k axisParameter, found bool) {
	for _, k := range []axisParameter{
		{"λ", true, func(p core.CurvePoint) float64 { return p.Lambda }},
		{"λq", true, func(p core.CurvePoint) float64 { return p.LambdaQ }},
		{"the number of sources", false, func(p core.CurvePoint) float64 { return float64(p.Sources) }},
	} {
		points := k.plottable(curve)
		if slices.ContainsFunc(points, func(p core.CurvePoint) bool { return k.of(p) != k.of(points[0]) }) {
			return k, true
		}
	}
	return axisParameter{}, false
}

func tuningChart(m *core.Model, k axisParameter, curve []core.CurvePoint) *chart {
	chosen := core.CurvePoint{Lambda: m.Lambda, LambdaQ: m.LambdaQ, Sources: len(view.Selected(m))}
	var alone, same, others []plotter.XY
	for _, p := range curve {
		switch at := xy(k.of(p), p.Loss.Mean); p.Sources {
		case 0:
			alone = append(alone, at)
		case chosen.Sources:
			same = append(same, at)
		default:
			others = append(others, at)
		}
	}

	c := newChart(k.name, "held-out loss")
	if k.log {
		useLogScale(&c.X)
	} else {
		useCounts(&c.X, 0)
	}
	c.dots(paleGrey, 2, "other sets of sources", others...)
	c.line(grey, 1.2, "", envelope(alone)...)
	c.dots(grey, 2.5, "target alone", alone...)
	c.line(blue, 1.2, "", envelope(same)...)
	c.dots(blue, 2.5, view.Count(chosen.Sources, "source"), same...)
	for _, p := range k.plottable([]core.CurvePoint{chosen}) {
		c.vertical(orange, "this model", k.of(p))
	}
	// A fit that diverged on one fold must not flatten the rest.
	const tallest = 4
	if top := tallest * max(m.Validation.TargetAlone.Mean, c.Y.Min); top > 0 {
		c.Y.Max = min(c.Y.Max, top)
	}
	return c
}

// envelope returns the lowest point at each x, from left to right.
func envelope(points []plotter.XY) []plotter.XY {
	points = slices.Clone(points)
	slices.SortFunc(points, func(a, b plotter.XY) int { return slices.Compare([]float64{a.X, a.Y}, []float64{b.X, b.Y}) })
	return slices.CompactFunc(points, func(a, b plotter.XY) bool { return a.X == b.X })
}
