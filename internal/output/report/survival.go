package report

import (
	"cmp"
	"fmt"
	"strconv"

	"gonum.org/v1/plot/plotter"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/view"
)

func riskGroups(m model.Model) section {
	v := m.Validation
	if v == nil || len(v.RiskGroups) == 0 {
		return section{}
	}
	s := section{Title: "Survival by held-out risk", Finding: "No two times can be compared, so there is no concordance."}
	if v.Concordance != nil {
		s.Finding = fmt.Sprintf("The concordance is %.3f, where 0.5 is chance.", *v.Concordance)
	}
	s.showSurvival(v.RiskGroups, m.Preprocessing.Response)
	s.Note += " Each row's risk comes from a fit without its fold."
	return s
}

// showSurvival adds the groups' Kaplan–Meier curves, against the time that has this name.
func (s *section) showSurvival(groups []core.RiskGroup, time string) {
	c := newChart("", "share without an event")
	c.X.Label.Text = c.shorten(view.Printable(cmp.Or(time, "time")))
	include(&c.Y, 0)
	s.Table = [][]string{{"Group", "Rows", "Events", "Median time"}}
	for at, g := range groups {
		name, colour := "middle risk", grey
		switch {
		case len(groups) == 1:
			name = "all rows"
		case at == 0:
			name, colour = "low risk", blue
		case at == len(groups)-1:
			name, colour = "high risk", orange
		}
		steps, median := []plotter.XY{xy(0, 1)}, "not reached"
		for i, t := range g.Times {
			before := steps[len(steps)-1].Y
			steps = append(steps, xy(t, before), xy(t, g.Survival[i]))
			if before > 0.5 && g.Survival[i] <= 0.5 {
				median = number(t)
			}
		}
		c.line(colour, 2, name, steps...)
		s.Table = append(s.Table, []string{name, strconv.Itoa(g.Rows), strconv.Itoa(g.Events), median})
	}
	s.Figures = []figure{c.figure("Kaplan–Meier curves by predicted risk")}
	s.Note = "Kaplan–Meier curves of the rows by thirds of their predicted risk, or in fewer groups if the rows or their distinct risks are few."
}
