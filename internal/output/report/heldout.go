package report

import (
	"fmt"
	"math"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/output/summary"
)

func heldOut(m *core.Model) section {
	s, v := section{Title: "Held-out loss"}, m.Validation
	if v == nil {
		s.Finding = "Nothing was tuned, so no rows were held out. To score this fit, use kindred compare, or report with --test."
		return s
	}
	s.Finding = fmt.Sprintf("%s, against %s for the target alone", summary.Loss(v.Final), summary.Loss(v.TargetAlone))
	switch change := math.Round(100 * (v.Final.Mean/v.TargetAlone.Mean - 1)); {
	case change < 0:
		s.Finding += fmt.Sprintf(": %.0f%% less", -change)
	case change > 0 && !math.IsInf(change, 1):
		s.Finding += fmt.Sprintf(": %.0f%% more", change)
	}
	s.Finding += "."

	c := newRowChart(summary.Measure(m.Family)+", ± its standard error", []string{"this model", "target alone"})
	include(&c.X, 0)
	for i, l := range []core.Loss{v.Final, v.TargetAlone} {
		c.line([]ink{paleBlue, paleGrey}[i], 12, "", xy(0, row(i)), xy(l.Mean, row(i)))
		c.line(black, 1.2, "", xy(l.Mean-l.StdErr, row(i)), xy(l.Mean+l.StdErr, row(i)))
		c.dots(black, 2.5, "", xy(l.Mean, row(i)))
	}
	s.Figures = []figure{c.figure("The held-out loss of this model and of the target alone")}
	s.Note = fmt.Sprintf("Over %d folds of the target. The same folds chose the parameters, so both losses are somewhat optimistic.", v.Folds)
	return s
}
