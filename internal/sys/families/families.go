// Package families is the table of the response families: each one's formulas, and its traits.
// Other code asks for a trait, and never for a name. Package glm is the table's public face.
package families

import (
	"fmt"
	"strings"
)

// table is in the order of glm's constants.
var table = []*Traits{&gaussianTraits, &binomialTraits, &poissonTraits, &coxTraits, &multinomialTraits}

// Traits is all that depends on the family, but for the losses that package datafit computes in ways of their own.
type Traits struct {
	Name   string
	Format int // the oldest format of the model file that can hold its models

	Formulas

	// With returns the formulas at a value of the family's parameter, such as a dispersion. It is nil if there is none.
	With func(parameter float64) Formulas

	// What a response is. At most one of these holds.
	HasUnit    bool // a measurement, whose noise has a level of its own
	IsCount    bool // a count, whose offset is the logarithm of an exposure
	IsBinary   bool // one of two labels, or a proportion
	HasEvents  bool // a time, of an event or censored; a baseline hazard takes the intercept's place
	HasClasses bool // one of several labels, each with its own linear predictor

	IsQuadratic bool // the loss has a constant Hessian

	Measure   string // names the held-out loss
	Agreement string // names the score beside the loss, if there is one
	Ratio     string // what e^coefficient is a ratio of, if it is one

	// Prediction names what is compared with the responses in a calibration. It lies between Least and Most.
	Prediction  string
	Least, Most float64
}

// Formulas are a family's functions of one response y and one linear predictor η. A value may hold parameters.
type Formulas interface {
	Check(y float64) error
	Mean(eta float64) float64
	Link(mean float64) float64
	Variance(mean float64) float64
	Loss(y, eta float64) float64

	// Floor is the least loss that any η gives y.
	Floor(y float64) float64
}

// Deviance returns twice the amount by which the loss exceeds that of a perfect prediction.
func Deviance(f Formulas, y, eta float64) float64 { return 2 * (f.Loss(y, eta) - f.Floor(y)) }

// Derivatives returns −∂Loss/∂η and ∂²Loss/∂η². Formulas whose link is not the canonical one give them by a method of this name.
func Derivatives(f Formulas, y, eta float64) (residual, curvature float64) {
	if own, ok := f.(interface {
		Derivatives(y, eta float64) (float64, float64)
	}); ok {
		return own.Derivatives(y, eta)
	}
	mean := f.Mean(eta)
	return y - mean, f.Variance(mean)
}

// Of returns the traits of a glm.Family. A value that is no family has none, and no name.
func Of[Family ~int](f Family) *Traits {
	if f < 0 || int(f) >= len(table) {
		return new(Traits)
	}
	return table[f]
}

// At returns the formulas at a value of the family's parameter, where 0 stands for its default.
func (t *Traits) At(parameter float64) Formulas {
	if t.With == nil || parameter == 0 {
		return t.Formulas
	}
	return t.With(parameter)
}

// HasIntercept reports whether each linear predictor has one.
func (t *Traits) HasIntercept() bool { return !t.HasEvents }

// HasOneIntercept reports whether a model has exactly one.
func (t *Traits) HasOneIntercept() bool { return t.HasIntercept() && !t.HasClasses }

// HasLabels reports whether the response may be text.
func (t *Traits) HasLabels() bool { return t.IsBinary || t.HasClasses }

// HasPositive reports whether one of two labels is singled out: of the response, or of its events.
func (t *Traits) HasPositive() bool { return t.IsBinary || t.HasEvents }

// HasSize reports whether the response's size counts in the loss. A label has none, and of times only the order counts.
func (t *Traits) HasSize() bool { return !t.HasLabels() && !t.HasEvents }

// Names returns the families' names, in the order of glm's constants.
func Names() []string { return Those(func(*Traits) bool { return true }) }

// Those returns the names of the families that have a trait.
func Those(has func(*Traits) bool) (names []string) {
	for _, t := range table {
		if has(t) {
			names = append(names, t.Name)
		}
	}
	return names
}

// Unknown returns the error for a name that is no family's.
func Unknown(name string) error {
	names, last := Names(), len(table)-1
	return fmt.Errorf("unknown family %q: use %s or %s", name, strings.Join(names[:last], ", "), names[last])
}
