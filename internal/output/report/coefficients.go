package report

import (
	"fmt"
	"math"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/output/summary"
)

// The most coefficients in the chart and in the table.
const chartedCoefficients, listedCoefficients = 15, 100

func coefficients(m *core.Model) section {
	if m.Shape != (core.Shape{}) {
		return section{}
	}
	s, largest := section{Title: "Largest coefficients"}, summary.Largest(m)
	if len(largest) == 0 {
		s.Finding = allZero(m)
		return s
	}
	s.Finding = fmt.Sprintf("The model uses %d of %s.", len(largest), count(len(m.Coef), "feature"))
	s.Figures = []figure{coefficientChart(m, largest[:min(len(largest), chartedCoefficients)]).figure("The largest coefficients")}
	s.Note, s.Table = "Sizes depend on the features' units.", [][]string{{"Feature", "Coefficient"}}
	debiased, scaled := "Debiased", number
	if m.Family == glm.Cox {
		debiased, scaled = "Debiased ratio", func(coef float64) string { return number(math.Exp(coef)) }
		s.Table[0] = append(s.Table[0], "Hazard ratio")
	}
	switch {
	case m.Classes != nil:
		s.Note += " Only differences between classes change the probabilities."
	case m.Intervals == nil:
		s.Note += " Fit with --intervals 0.95 to add confidence intervals."
	default:
		s.Note += " Each interval holds by itself, with no correction for picking the largest. " +
			"It is centred on a debiased estimate, so it need not contain the coefficient."
		s.Table[0] = append(s.Table[0], debiased, "Lower", "Upper")
	}
	if len(largest) > listedCoefficients {
		s.Note += fmt.Sprintf(" The table has the largest %d; kindred coef writes them all.", listedCoefficients)
	}
	for _, j := range largest[:min(len(largest), listedCoefficients)] {
		cells := []string{m.Features[j], number(m.Coef[j])}
		if m.Family == glm.Cox {
			cells = append(cells, scaled(m.Coef[j]))
		}
		if m.Intervals != nil {
			estimate, lower, upper := summary.Interval(m.Intervals, j)
			cells = append(cells, scaled(estimate), scaled(lower), scaled(upper))
		}
		s.Table = append(s.Table, cells)
	}
	return s
}

func allZero(m *core.Model) string {
	if m.Classes != nil {
		return "Every coefficient is zero, so this class's probability moves only with the other classes' coefficients."
	}
	return "Every coefficient is zero, so the predictions do not depend on the features."
}

func coefficientChart(m *core.Model, features []int) *chart {
	var names []string
	for _, j := range features {
		names = append(names, m.Features[j])
	}
	c := newRowChart("coefficient, in the data's units", names)
	c.vertical(grey, "", 0)
	for i, j := range features {
		y := row(i)
		if m.Intervals == nil {
			c.line(blue, 1, "", xy(0, y), xy(m.Coef[j], y))
			c.dots(blue, 4, "", xy(m.Coef[j], y))
			continue
		}
		if _, lower, upper := summary.Interval(m.Intervals, j); math.IsInf(upper, 1) {
			c.guide(blue, "unbounded interval", xy(lower, y), xy(upper, y))
		} else {
			c.line(paleBlue, 5, fmt.Sprintf("%.6g%% interval", 100*m.Intervals.Level), xy(lower, y), xy(upper, y))
		}
		c.dots(blue, 4, "coefficient", xy(m.Coef[j], y))
	}
	return c
}
