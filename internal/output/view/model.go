// Package view has what the summary, the CSV files and the report all show of a model: its verdict, its tables and its words.
package view

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/model/heldout"
	"github.com/kindred/kindred/internal/problem"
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

// IsRival reports whether the model comes from a rival method, and so has no τ.
func IsRival(model *core.Model) bool { return cmp.Or(model.Method, core.MethodTN) != core.MethodTN }

// Fuses reports whether the model has a λq, and distances from the target.
func Fuses(model *core.Model) bool {
	if IsRival(model) {
		return problem.HasLambdaQ(model.Method) && slices.ContainsFunc(model.Datasets, func(d core.DatasetFit) bool { return d.Selected })
	}
	return len(model.Datasets) > 1
}

// Parameter is one of the objective's.
type Parameter struct {
	Name, Symbol string
	Value        float64
}

// Parameters returns those that the model has.
func Parameters(model *core.Model) []Parameter {
	all := []Parameter{{"lambda", "λ", model.Lambda}, {"lambda-q", "λq", model.LambdaQ}, {"tau", "τ", model.Tau}}
	switch {
	case !Fuses(model):
		return all[:1]
	case IsRival(model):
		return all[:2]
	}
	return all
}
