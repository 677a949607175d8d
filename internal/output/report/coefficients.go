package report

import (
	"fmt"
	"math"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/sys/setting"
)

// The most coefficients in the chart and in the table.
const chartedCoefficients, listedCoefficients = 15, 100

func coefficients(m *core.Model) section {
	s, largest := section{Title: "Largest coefficients"}, view.Largest(m)
	if len(largest) == 0 {
		s.Finding = allZero(m)
		return s
	}
	s.Finding = fmt.Sprintf("The model uses %d of %s.", len(largest), view.Count(len(m.Coef), "feature"))
	s.Figures = []figure{coefficientChart(m, largest[:min(len(largest), chartedCoefficients)]).figure("The largest coefficients")}
	s.Table = view.CoefficientTable(m, largest[:min(len(largest), listedCoefficients)])
	s.Open = m.Classes == nil && m.Shape == (core.Shape{})
	s.Note = "Effects are for one standard deviation (SD) of the feature in the target. The table also has them in the data's units."
	if m.StdDev == nil {
		s.Note = "Sizes depend on the features' units: this model's file has no standard deviations. Fit it again to rank by effect."
	}
	switch {
	case m.Classes != nil:
		s.Note += " Only differences between classes change the probabilities."
	case m.Intervals != nil:
		s.Note += " Each interval holds by itself, with no correction for picking the largest. " +
			"It is centred on a debiased estimate, so it need not contain the coefficient."
	case m.Shape == (core.Shape{}):
		s.Note += setting.Flags.Sprintf(" Fit with {intervals 0.95} to add confidence intervals.")
	}
	if len(largest) > listedCoefficients {
		s.Note += fmt.Sprintf(" The table has the largest %d; kindred coef writes them all.", listedCoefficients)
	}
	return s
}

// inDataUnits labels an axis of coefficients as they are, and perStdDev one of their effects.
const inDataUnits, perStdDev = "coefficient, in the data's units", "effect per standard deviation"

func allZero(m *core.Model) string {
	if m.Classes != nil {
		return "Every coefficient is zero, so this class's probability moves only with the other classes' coefficients."
	}
	return "Every coefficient is zero, so the predictions do not depend on the features."
}

func coefficientChart(m *core.Model, features []int) *chart {
	var names []string
	for _, j := range features {
		names = append(names, view.FeatureName(m, j))
	}
	c := newRowChart(perStdDev, names)
	if m.StdDev == nil {
		c.X.Label.Text = inDataUnits
	}
	c.vertical(grey, "", 0)
	for i, j := range features {
		y, unit := row(i), view.Unit(m, j)
		if m.Intervals == nil {
			c.line(blue, 1, "", xy(0, y), xy(unit*m.Coef[j], y))
			c.dots(blue, 4, "", xy(unit*m.Coef[j], y))
			continue
		}
		if lower, upper := m.Intervals.Lower[j], m.Intervals.Upper[j]; math.IsInf(upper, 1) {
			c.guide(blue, "unbounded interval", xy(-upper, y), xy(upper, y))
		} else {
			c.line(paleBlue, 5, fmt.Sprintf("%.6g%% interval", 100*m.Intervals.Level), xy(unit*lower, y), xy(unit*upper, y))
		}
		c.dots(blue, 4, "coefficient", xy(unit*m.Coef[j], y))
	}
	return c
}
