package core

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
)

// estimate is the final one, or a dataset's own. For the multinomial family it has only classes, and otherwise none.
type estimate struct {
	coef      []float64
	intercept float64
	classes   []Class
}

type classFile struct {
	Label     string       `json:"label"`
	Response  float64      `json:"response"`
	Coef      coefficients `json:"coef"`
	Intercept float64      `json:"intercept"`
	Rank      *int         `json:"rank,omitempty"`
	*Factors
}

// file returns the estimate's fields in the model file. Those that the family lacks are nil.
func (e estimate) file(family glm.Family, vector func([]float64) coefficients) (coef *coefficients, intercept *float64, classes []classFile) {
	if !families.Of(family).HasClasses {
		return new(vector(e.coef)), &e.intercept, nil
	}
	for _, c := range e.classes {
		classes = append(classes, classFile{c.Label, c.Response, vector(c.Coef), c.Intercept, c.Factors.rankInFile(), c.Factors})
	}
	return nil, nil, classes
}

// decodeEstimate undoes estimate.file.
func (f *modelFile) decodeEstimate(coef *coefficients, intercept *float64, classes []classFile, shape Shape) (e estimate, err error) {
	switch multinomial := families.Of(f.Family).HasClasses; {
	case multinomial && (coef != nil || intercept != nil):
		return e, errors.New("a multinomial model has coef and intercept only within its classes")
	case multinomial:
		e.classes, err = f.decodeClasses(classes, shape)
	case classes != nil:
		return e, fmt.Errorf("a %s model has no classes", f.Family)
	case coef == nil:
		return e, errors.New("it lacks coef")
	case intercept == nil:
		return e, errors.New("it lacks intercept")
	default:
		e.intercept = *intercept
		e.coef, err = coef.expand(len(f.Features))
	}
	return e, err
}

// decodeClasses decodes a list that must have the model's classes, in their order.
func (f *modelFile) decodeClasses(list []classFile, shape Shape) ([]Class, error) {
	if len(list) < 2 {
		return nil, errors.New("it lacks its two or more classes")
	}
	if len(list) != len(f.Classes) {
		return nil, fmt.Errorf("it has %d classes, but the model has %d", len(list), len(f.Classes))
	}
	classes, labels, responses := make([]Class, len(list)), map[string]bool{}, map[float64]bool{}
	for at, c := range list {
		if labels[c.Label] || responses[c.Response] || c.Label != f.Classes[at].Label || c.Response != f.Classes[at].Response {
			return nil, fmt.Errorf("class %.60q is repeated or out of place", c.Label)
		}
		labels[c.Label], responses[c.Response] = true, true
		coef, err := c.Coef.expand(len(f.Features))
		if err := cmp.Or(err, c.checkInFile(c.Rank, shape)); err != nil {
			return nil, fmt.Errorf("class %.60q: %w", c.Label, err)
		}
		classes[at] = Class{c.Label, c.Response, coef, c.Intercept, c.Factors}
	}
	return classes, nil
}
