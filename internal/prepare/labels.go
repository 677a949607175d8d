package prepare

import (
	"slices"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Three families have a column of labels: the response of binomial and multinomial, and the events of cox.
// All datasets together settle one list of labels, and each row then gets its label's place in that list.

// labelRole returns the role of the column that has labels, if the family has any.
func labelRole(family glm.Family) setting.Name {
	if families.Of(family).HasEvents {
		return event
	}
	return response
}

func summarizeLabels(site *Site, p *part, s *Summary) (err error) {
	t := tally(p.column(labelRole(site.Family)))
	if s.Proportions = families.Of(site.Family).IsBinary && site.spec.hasProportions(t); s.Proportions {
		t.Labels = nil
	}
	if s.Tallies = []Tally{t}; !site.sends(p) {
		return nil
	}
	// What agreeing would refuse is refused here, or the tally could be the whole column.
	switch own := classesIn(p, t); {
	case families.Of(site.Family).IsBinary:
		err = adviseProportions(binomialResponse.checkTwoAtMost(own), own, site.spec.Weights != "")
	case families.Of(site.Family).HasEvents && (site.spec.Positive == "" || len(own) > mostEventCodes):
		err = eventColumn.checkTwoAtMost(own)
	case families.Of(site.Family).HasClasses:
		err = checkClassCount(p, t)
	}
	t.blur()
	return err
}

func (a *agreement) chooseLabels(datasets []*Summary) (err error) {
	r, owns := &a.Preprocessing, each(datasets, func(s *Summary) []*class { return classesIn(s.part, s.Tallies[0]) })
	r.Proportions = slices.ContainsFunc(datasets, func(s *Summary) bool { return s.Proportions })
	switch {
	case r.Proportions:
		r.Classes = []string{"0", "1"}
		return nil
	case families.Of(a.Family).HasEvents:
		codes, err := a.chooseEventCodes(owns)
		if err == nil {
			r.EventCodes, r.AlsoCensored = codes[:2], codes[2:]
		}
		return err
	case families.Of(a.Family).IsBinary:
		r.Classes, err = a.chooseClasses(owns)
	case families.Of(a.Family).HasClasses:
		a.Classes, err = a.gatherClasses(datasets)
	}
	a.warnZeros(datasets, 0, "class")
	return err
}

// codeLabels replaces each row's label by its place among the labels.
func (s *Site) codeLabels() (err error) {
	labels := s.Labels()
	for k := 0; k < len(s.parts) && err == nil; k++ {
		p := s.parts[k]
		column := p.column(labelRole(s.Family))
		switch own := classesIn(p, tally(column)); {
		case families.Of(s.Family).HasClasses:
			copy(column.Values, classPlaces(column, labels))
		case families.Of(s.Family).IsBinary:
			fractions := p.column(weights).Name != "" && parseClass(labels[0]).truth() == -1 && parseClass(labels[1]).truth() == 1
			err = adviseProportions(binomialResponse.code(column, own, labels, fractions), own, p.column(weights).Values != nil)
		case families.Of(s.Family).HasEvents && censorsOthers(labels):
			codeEvent(column, own, labels[1])
		case families.Of(s.Family).HasEvents:
			err = eventColumn.code(column, own, labels, false)
		}
	}
	return err
}
