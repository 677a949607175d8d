package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/plotter"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/sys/families"
)

func heldOutCalibration(m model.Model) section {
	if m.Validation == nil {
		return section{}
	}
	s := calibration("Calibration", m.Validation.Calibration, m)
	s.Note += " Each row's prediction comes from a fit without its fold."
	return s
}

func testCalibration(t *model.Test, m model.Model) section {
	return calibration("Calibration on the test rows", t.Calibration(m.Model), m)
}

// classInks are the rest of Okabe and Ito's colours, but for their pale yellow.
var classInks = []ink{blue, orange, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, black}

func calibration(title string, cal *core.Calibration, m model.Model) section {
	if cal == nil || len(cal.Bins) == 0 {
		return section{}
	}
	s := section{
		Title: title, Table: [][]string{{"Class", "Rows", "Predicted", "Observed", "Standard error"}},
		Note: "Rows are binned by their prediction. Points above the dashed line were predicted too low. Bars are two standard errors to each side.",
	}
	family := families.Of(m.Family)
	if family.HasEvents {
		s.Note += fmt.Sprintf(" The risk is that of an event by %s = %s, the target's median event time, and is observed by Kaplan–Meier.",
			cmp.Or(m.Preprocessing.Response, "time"), number(cal.Time))
	}
	c, near := newChart("predicted "+family.Prediction, "observed"), 0
	c.height = squareHeight
	curves := make([][]plotter.XY, max(len(m.Classes), 1))
	for _, b := range cal.Bins {
		colour, label := classStyle(m.Classes, b.Class)
		c.line(colour.pale(), 1.5, "", xy(b.Predicted, max(b.Observed-2*b.StdErr, family.Least)), xy(b.Predicted, min(b.Observed+2*b.StdErr, family.Most)))
		curves[b.Class] = append(curves[b.Class], xy(b.Predicted, b.Observed))
		s.Table = append(s.Table, []string{label, strconv.Itoa(b.Rows), number(b.Predicted), number(b.Observed), number(b.StdErr)})
		if math.Abs(b.Observed-b.Predicted) <= 2*b.StdErr {
			near++
		}
	}
	for class, curve := range curves {
		colour, label := classStyle(m.Classes, class)
		if len(curves) > len(classInks) {
			c.dots(colour, 2, "a bin of one class", curve...)
			continue
		}
		c.line(colour, 1, "", curve...)
		c.dots(colour, 3, c.shorten(label), curve...)
	}
	c.diagonal()
	s.Figures = []figure{c.figure("Observed against predicted, in bins of rows")}
	s.Finding = fmt.Sprintf("In %d of %s, what was observed is within two standard errors of the prediction.", near, view.Count(len(cal.Bins), "bin"))
	for i := range s.Table {
		if m.Classes == nil {
			s.Table[i] = slices.Delete(s.Table[i], 0, 1)
		}
	}
	return s
}

// classStyle gives each class a colour of its own, if there are enough. Without classes the label is empty.
func classStyle(classes []core.Class, class int) (colour ink, label string) {
	switch {
	case classes == nil:
		return blue, ""
	case len(classes) > len(classInks):
		return blue, classes[class].Label
	}
	return classInks[class], classes[class].Label
}
