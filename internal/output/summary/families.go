package summary

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/model/heldout"
	"github.com/kindred/kindred/internal/sys/families"
)

// Part is a model with the Coef, Intercept and Factors of one of its linear predictors.
type Part struct {
	*core.Model
	Class string // its label, in a multinomial model
}

// Parts returns a part for each class of a multinomial model, and one for any other model.
func Parts(model *core.Model) (parts []Part) {
	if model.Classes == nil {
		return []Part{{Model: model}}
	}
	for _, class := range model.Classes {
		own := *model
		own.Coef, own.Intercept, own.Factors = class.Coef, class.Intercept, class.Factors
		parts = append(parts, Part{&own, class.Label})
	}
	return parts
}

// Of returns the words that follow a heading about the part, if the model has several.
func (p Part) Of() string {
	if p.Classes == nil {
		return ""
	}
	return " of class " + p.Class
}

func classList(classes []core.Class) string {
	var labels []string
	for _, class := range classes[:min(shown, len(classes))] {
		labels = append(labels, strconv.Quote(class.Label))
	}
	if len(classes) > shown {
		labels = append(labels, "...")
	}
	return strings.Join(labels, ", ")
}

// EventCoding says how a cox model read its events, and treated ties.
func EventCoding(m model.Model) string {
	ties, codes := heldout.Ties(m.Model), m.Preprocessing.EventCodes
	switch {
	case codes == nil:
		return fmt.Sprintf("Ties: %s", ties)
	case len(m.Preprocessing.AlsoCensored) > 0:
		return fmt.Sprintf("In column %s, %q is an event and all else is censored: %q; ties: %s",
			m.Preprocessing.Event, codes[1], slices.Concat(codes[:1], m.Preprocessing.AlsoCensored), ties)
	case codes[0] == "":
		return fmt.Sprintf("In column %s, %q is an event, and no time is censored; ties: %s", m.Preprocessing.Event, codes[1], ties)
	}
	return fmt.Sprintf("In column %s, %q is an event and %q is censored; ties: %s", m.Preprocessing.Event, codes[1], codes[0], ties)
}

// Agreement names the score that a family has beside its loss, if it has one.
func Agreement(family glm.Family) string {
	return families.Of(family).Agreement
}

// heldOutAgreement returns that score, or NaN.
func heldOutAgreement(v *core.Validation) float64 {
	switch {
	case v.Concordance != nil:
		return *v.Concordance
	case v.Confusion != nil:
		return heldout.Accuracy(v.Confusion)
	}
	return math.NaN()
}
