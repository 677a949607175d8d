package report

import (
	"fmt"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/sys/families"
)

func heldOut(m *core.Model) section {
	v := m.Validation
	if v == nil {
		return section{}
	}
	s := section{Title: "Held-out loss", Finding: "This model's is " + view.Loss(v.Final) + "."}
	names, losses := []string{"this model"}, []core.Loss{v.Final}
	if view.Transfers(m) || v.TargetAlone != v.Final {
		s.Finding = fmt.Sprintf("%s, against %s for the target alone.", view.Loss(v.Final), view.Loss(v.TargetAlone))
		names, losses = append(names, "target alone"), append(losses, v.TargetAlone)
	}
	s.Note = "Over " + view.Count(v.Folds, "fold") + " of the target."
	if v.Gain != nil && v.Gain.Mean != 0 {
		s.Note += fmt.Sprintf(" The gain over the target alone is %s. Both are scored on the same rows, so judge it by that "+
			"standard error, and not by whether the bars overlap.", view.Change(*v.Gain))
	}
	if v.GainOverNull != nil {
		names = append(names, map[bool]string{false: "no features", true: "offset alone"}[m.HasOffset])
	}
	c := newRowChart(families.Of(m.Family).Measure+", ± its standard error", names)
	include(&c.X, 0)
	for i, l := range losses {
		c.line([]ink{paleBlue, paleGrey}[i], 11, "", xy(0, row(i)), xy(l.Mean, row(i)))
		c.estimate(black, l, row(i))
	}
	if y := row(len(losses)); v.GainOverNull != nil {
		c.line(paleGrey, 11, "", xy(0, y), xy(v.Final.Mean+v.GainOverNull.Mean, y))
	}
	s.Figures = []figure{c.figure("The held-out loss of this model and of simpler ones")}
	return s
}
