package report

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/plotter"

	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/problem/survival"
	"github.com/kindred/kindred/internal/sys/families"
)

// mostPoints keeps the file small however many rows there are.
const mostPoints = 2000

func testSection(t *model.Test, m model.Model) section {
	family := families.Of(m.Family)
	measure := family.Measure
	if floats.Min(t.Weights) < floats.Max(t.Weights) {
		measure = "weighted " + measure
	}
	s := section{Title: "Test rows", Finding: fmt.Sprintf("%s of %s: %s %s",
		view.Count(len(t.Y), "row"), t.Name, measure, view.Loss(t.Loss(m.Model)))}
	if value, weight := t.Agreement(m.Family); weight > 0 {
		s.Finding += fmt.Sprintf(", %s %.3f", family.Agreement, value)
	}

	switch {
	case family.HasEvents:
		s.showSurvival(survival.RiskGroups(t.Y, t.Events, t.Eta, t.Weights), m.Preprocessing.Response)
	case family.HasClasses:
		s.showConfusion(t.Confusion(), m.Classes)
	case !family.IsBinary:
		s.Figures = []figure{scatter(t, family).figure("Observed against predicted")}
		if len(t.Y) > mostPoints {
			s.Note = "The chart shows " + view.Count(mostPoints, "row") + ", taken evenly through the file."
		}
	case floats.Max(t.Y) == 0 || floats.Min(t.Y) == 1:
		s.Note = "These rows are all of one class, so they have no ROC curve."
	default:
		curve, area := roc(t)
		s.Finding += fmt.Sprintf(", AUC %.3f", area)
		c := newChart("false positive rate", "true positive rate")
		c.guide(grey, "chance", xy(0, 0), xy(1, 1))
		c.line(blue, 2, "ROC curve", survival.Thin(curve, mostPoints)...)
		s.Figures = []figure{c.figure("The ROC curve")}
	}
	s.Finding += "."
	return s
}

func scatter(t *model.Test, family families.Formulas) *chart {
	points := make([]plotter.XY, len(t.Y))
	for i, y := range t.Y {
		points[i] = xy(family.Mean(t.Eta[i]), y)
	}
	c := newChart("predicted", "observed")
	c.height = squareHeight
	c.dots(blue, 1.8, "", survival.Thin(points, mostPoints)...)
	c.diagonal()
	return c
}

// roc returns the true against the false positive rate, and the area under that curve.
func roc(t *model.Test) (curve []plotter.XY, area float64) {
	var scores, weights []float64
	var positive []bool
	for i, y := range t.Y { // which may be a proportion, and then counts for both classes
		scores, weights, positive = append(scores, t.Eta[i], t.Eta[i]), append(weights, y*t.Weights[i], (1-y)*t.Weights[i]), append(positive, true, false)
	}
	stat.SortWeightedLabeled(scores, positive, weights)
	tpr, fpr, _ := stat.ROC(nil, scores, positive, weights)
	for i := range tpr {
		curve = append(curve, xy(fpr[i], tpr[i]))
	}
	return curve, integrate.Trapezoidal(fpr, tpr)
}
