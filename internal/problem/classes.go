package problem

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/valid"
)

// findClasses lists the classes, and turns the members' responses into places in that list.
func (s *Study) findClasses() error {
	o, target := s.Options, s.Members[0]
	for c, label := range o.Classes {
		s.Classes = append(s.Classes, core.Class{Label: label, Response: float64(c)})
	}
	if o.Classes == nil {
		s.numberClasses()
	}
	if label, found := repeated(o.Classes); found {
		return fmt.Errorf("two classes are named %q", label)
	}
	var err error
	const few = 10 // classes, which a tiny target may well have
	switch own := len(distinct(target.Y)); {
	case own > few && 2*own > len(target.Y):
		err = fmt.Errorf("its %d rows have %d classes, so the response looks like an id or a measurement: name the column with the class", len(target.Y), own)
	case len(s.Classes) > valid.MostClasses:
		err = fmt.Errorf("the datasets have %d classes, and a fit takes at most %d: is the response an id or a measurement?", len(s.Classes), valid.MostClasses)
	case len(s.Classes) < 2:
		err = errors.New("the target cannot be fitted: its response has only one class")
	case float64(len(s.Classes))*float64(len(o.Features)) >= 1<<31:
		err = fmt.Errorf("%d classes of %d features are too many coefficients", len(s.Classes), len(o.Features))
	default:
		return nil
	}
	return &core.DataError{Dataset: target.Name, Column: "y", Err: err}
}

// numberClasses makes a class of each distinct response. One that is not finite stays, for its dataset's check to find.
func (s *Study) numberClasses() {
	var all []float64
	for _, m := range s.Members {
		all = append(all, distinct(m.Y)...)
	}
	all = distinct(all)
	for _, y := range all {
		s.Classes = append(s.Classes, core.Class{Label: strconv.FormatFloat(y, 'f', -1, 64), Response: y})
	}
	for k, m := range s.Members {
		s.Members[k].Y = slices.Clone(m.Y)
		for i, y := range m.Y {
			if place, found := slices.BinarySearch(all, y); found {
				s.Members[k].Y[i] = float64(place)
			}
		}
	}
}

// distinct returns the finite values in rising order.
func distinct(values []float64) []float64 {
	seen := map[float64]bool{}
	for _, v := range values {
		if matrix.Finite(v) {
			seen[v+0] = true
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

// family returns that of the loss. Two classes with the coefficients −θ/2 and θ/2 have the binomial's loss and
// norms at θ, and no other pair with that difference has a smaller norm. Only a ridge term tells the two apart.
func (s *Study) family() glm.Family {
	if len(s.Classes) == 2 && s.Options.Ridge == 0 {
		return glm.Binomial
	}
	return s.Options.Family
}

// Traits returns those of the loss's family.
func (s *Study) Traits() *families.Traits { return families.Of(s.family()) }

// Estimate returns a fit as a model has it: in the data's own units, with the coefficients
// and the intercept of each class if there are classes, and with no intercept for cox.
func (s *Study) Estimate(fit Fit) (coef matrix.Vector, intercept Intercept) {
	coef, intercept = s.Unscale(fit)
	switch {
	case !s.Traits().HasIntercept():
		clear(intercept)
	case s.family() != s.Options.Family:
		half := floats.ScaleTo(make([]float64, s.Columns), 0.5, coef.Dense(s.Columns))
		return matrix.Compress(append(floats.ScaleTo(slices.Clone(half), -1, half), half...)), Intercept{0 - intercept[0]/2, intercept[0] / 2}
	case s.Classes != nil: // the intercepts sum to zero
		var sum, count float64
		for c, b := range intercept {
			if fit.Intercept == nil || !fit.Intercept.Lacks(c) {
				sum, count = sum+b, count+1
			}
		}
		floats.AddConst(-sum/count, intercept)
	}
	return coef, intercept
}

// among returns d's rows of the classes that an intercept does not lack.
// It is d if that leaves out none, and nil if it leaves fewer than two classes.
func (d *Data) among(other Intercept) *Data {
	if len(other) < 2 {
		return d
	}
	weight, first, several := slices.Clone(d.Weight), -1.0, false
	for i, class := range d.Strata() {
		switch {
		case other.Lacks(int(class)):
			weight[i] = 0
		case weight[i] > 0 && first < 0:
			first = class
		case weight[i] > 0:
			several = several || class != first
		}
	}
	switch {
	case slices.Equal(weight, d.Weight):
		return d
	case !several:
		return nil
	}
	return d.Derive(weight, d.Offset)
}
