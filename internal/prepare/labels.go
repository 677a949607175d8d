package prepare

import (
	"slices"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/datafile"
)

// Three families have a column of labels: the response of binomial and multinomial, and the events of cox.
// All datasets together settle one list of labels, and each row then gets its label's place in that list.

// labelledFlag returns the role of the column that has labels, if the family has any.
func labelledFlag(family glm.Family) string {
	if family == glm.Cox {
		return eventFlag
	}
	return responseFlag
}

// codeLabels settles and records the labels, and codes every part by them.
func (s *Datasets) codeLabels() (err error) {
	switch s.spec.Family {
	case glm.Binomial:
		s.Preprocessing.Classes, err = s.chooseClasses()
	case glm.Cox:
		var codes []string
		if codes, err = s.chooseEventCodes(); err == nil {
			s.Preprocessing.EventCodes, s.Preprocessing.AlsoCensored = codes[:2], codes[2:]
		}
	case glm.Multinomial:
		s.Classes, err = s.gatherClasses()
	}
	if !s.Preprocessing.Proportions {
		s.warnZeros(func(p *part) datafile.Column { return p.column(responseFlag) }, "class")
	}
	for _, p := range s.parts {
		if err == nil {
			err = p.codeLabels(s.spec.Family, s.labels())
		}
	}
	return err
}

func (s *Datasets) labels() []string {
	return Schema{Preprocessing: s.Preprocessing, Family: s.spec.Family, Classes: s.Classes}.Labels()
}

// Labels returns those that the fit settled, if its family has any. For cox the second is the event, and all others are censored.
func (m Schema) Labels() []string {
	switch r := m.Preprocessing; {
	case r.Classes != nil:
		return r.Classes
	case r.EventCodes != nil:
		return slices.Concat(r.EventCodes, r.AlsoCensored)
	case m.Family == glm.Binomial || m.Family == glm.Cox: // a Go program made the model
		return []string{"0", "1"}
	}
	return m.Classes
}

// codeLabels replaces each row's label by its place among the labels.
func (p *part) codeLabels(family glm.Family, labels []string) error {
	switch family {
	case glm.Binomial:
		return p.adviseProportions(binomialResponse.code(p, labels, p.takesProportions(labels)))
	case glm.Cox:
		return p.codeEvents(labels)
	case glm.Multinomial:
		p.placeClasses(labels)
	}
	return nil
}

// labelsApart returns a stand-in for the column of labels, from which another process can settle them without seeing any row.
func (p *part) labelsApart(spec Spec) (datafile.Column, error) {
	switch spec.Family {
	case glm.Binomial:
		if spec.hasProportions(p) {
			return datafile.Column{Name: p.column(responseFlag).Name, Values: []float64{0.5}, Text: []string{"0.5"}}, nil
		}
		column, err := binomialResponse.standIn(p, false)
		return column, p.adviseProportions(err)
	case glm.Cox:
		return eventColumn.standIn(p, spec.Positive != "")
	case glm.Multinomial:
		return p.classSpellings()
	}
	return datafile.Column{}, nil
}
