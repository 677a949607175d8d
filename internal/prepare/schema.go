package prepare

import (
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
)

// Schema says what a model expects of a new file.
type Schema struct {
	Preprocessing Preprocessing
	Family        glm.Family
	Features      []string
	Shape         core.Shape
	HasOffset     bool
	Datasets      []string // their names, the target's first
	Classes       []string // of a multinomial response

	// Unused has the features that change no prediction, in rising order. A new file needs no values for them.
	Unused []int

	target *part // nil unless the fit's datasets are at hand
}

// Term is a column of the data, and the features from Start to before End that come from it. It has no Levels unless it is categorical.
type Term struct {
	Factor
	Start, End int
}

// Terms returns them in the order of their features: the numbers, and then the categorical columns.
func (m Schema) Terms() (terms []Term) {
	for j, name := range m.PlainFeatures() {
		terms = append(terms, Term{Factor{Column: name}, j, j + 1})
	}
	return append(terms, m.factorTerms()...)
}

func (m Schema) factorTerms() []Term {
	end := len(m.PlainFeatures())
	return each(m.Preprocessing.Categorical, func(f Factor) Term {
		end += len(f.indicated())
		return Term{f, end - len(f.indicated()), end}
	})
}

// PlainFeatures returns the model's features that are not indicators.
func (m Schema) PlainFeatures() []string {
	return m.Features[:len(m.Features)-len(indicatorNames(m.Preprocessing.Categorical))]
}

// Labels returns those that the fit settled, if its family has any. For cox the second is the event, and all others are censored.
func (m Schema) Labels() []string {
	switch r := m.Preprocessing; {
	case r.Classes != nil:
		return r.Classes
	case r.EventCodes != nil:
		return slices.Concat(r.EventCodes, r.AlsoCensored)
	case families.Of(m.Family).HasPositive(): // a Go program made the model
		return []string{"0", "1"}
	}
	return m.Classes
}

// labelsFor returns the labels that the fit saw in a column.
func (m Schema) labelsFor(u use) []string {
	factors := m.Preprocessing.Categorical
	switch at := slices.IndexFunc(factors, func(f Factor) bool { return f.Column == u.column }); {
	case u.Name == group:
		return m.Datasets
	case u.Name == labelRole(m.Family):
		return m.Labels()
	case at >= 0:
		return factors[at].Levels
	}
	return nil
}
