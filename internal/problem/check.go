package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/valid"
)

// largest bounds responses, weights and offsets, so that their squares can be summed.
const largest = 1e150

// repeated returns a name that is there twice.
func repeated(names []string) (name string, found bool) {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if seen[name] {
			return name, true
		}
		seen[name] = true
	}
	return "", false
}

// checkShape compares the sizes within a dataset, and its columns with the target's.
func checkShape(d Input, target mat.Matrix) error {
	if d.Remote != nil {
		return nil
	}
	if valid.IsNil(d.X) {
		return errors.New("its matrix is nil")
	}
	rows, cols := d.X.Dims()
	switch _, want := target.Dims(); {
	case rows == 0 || cols == 0:
		return fmt.Errorf("it has %d rows and %d columns", rows, cols)
	case rows > math.MaxInt32 || cols >= math.MaxInt32:
		return fmt.Errorf("it has %d rows and %d columns, and each must be below %d", rows, cols, math.MaxInt32)
	case cols != want:
		return fmt.Errorf("it has %d columns, but the target has %d", cols, want)
	case len(d.Y) != rows:
		return fmt.Errorf("it has %d rows, but %d responses", rows, len(d.Y))
	case d.Weights != nil && len(d.Weights) != rows:
		return fmt.Errorf("it has %d rows, but %d weights", rows, len(d.Weights))
	case d.Events != nil && len(d.Events) != rows:
		return fmt.Errorf("it has %d rows, but %d events", rows, len(d.Events))
	case d.Offset != nil && len(d.Offset) != rows:
		return fmt.Errorf("it has %d rows, but %d offsets", rows, len(d.Offset))
	case d.KeepTogether != nil && len(d.KeepTogether) != rows:
		return fmt.Errorf("it has %d rows, but %d groups to keep together", rows, len(d.KeepTogether))
	case d.TimeOrder != nil && len(d.TimeOrder) != rows:
		return fmt.Errorf("it has %d rows, but %d times to order them by", rows, len(d.TimeOrder))
	}
	return nil
}

// checkParameters checks a dataset's own α and λq. A method that refuses the options' λq refuses that one too.
func checkParameters(d core.Dataset, method core.Method) error {
	if d.Alpha < 0 || checkNumber(d.Alpha) != nil {
		return fmt.Errorf("its weight alpha must be finite and positive, not %v", d.Alpha)
	}
	return cmp.Or(checkParam("its lambda-q", d.LambdaQ), checkMethod(core.Options{Method: method, LambdaQ: d.LambdaQ}))
}

// checkRoles refuses a dataset that lacks what its family needs, or has what that would ignore.
func checkRoles(d core.Dataset, s Settings) error {
	switch {
	case d.Events == nil && families.Of(s.Family).HasEvents:
		return errors.New("a cox fit needs its events: 1 for a row whose time is that of its event, and 0 for a censored one")
	case d.Events != nil && !families.Of(s.Family).HasEvents:
		return errors.New("it has events, which only the cox family takes")
	case !s.IsSource && len(d.KeepTogether) > 1 && slices.Min(d.KeepTogether) == slices.Max(d.KeepTogether):
		return errors.New("all of its rows are to be kept together, so none could be held out")
	case !s.IsSource && len(d.TimeOrder) > 1 && slices.Min(d.TimeOrder) == slices.Max(d.TimeOrder):
		return errors.New("all of its rows have one time, so none is later than another")
	case d.Offset != nil && s.Classes > 0:
		return errors.New("a multinomial fit takes no offset, which would change every class alike")
	}
	return nil
}

// checkResponse returns an error if y is none of the family's responses, or no place among the classes.
// A binomial one may be a proportion if weights give the numbers of trials.
func (s Settings) checkResponse(y float64, weighted bool) error {
	if s.Classes > 0 && (y != math.Floor(y) || y < 0 || y >= float64(s.Classes)) {
		return fmt.Errorf("a response must be its class's place among the %d classes, counted from 0, not %v", s.Classes, y)
	}
	if families.Of(s.Family).IsBinary && y > 0 && y < 1 && weighted {
		return nil
	}
	return s.Family.Check(y)
}

func checkEvent(event float64) error {
	if event != 0 && event != 1 {
		return fmt.Errorf("it must be 1 for an event, and 0 for a censored time, not %v", event)
	}
	return nil
}

// checkRows checks the responses, events, weights and offsets.
func checkRows(d core.Dataset, s Settings) error {
	if err := checkRoles(d, s); err != nil {
		return &core.DataError{Dataset: d.Name, Err: err}
	}
	weighted := d.Weights == nil
	columns := []struct {
		name   string
		values []float64
		check  func(float64) error
	}{
		{"y", d.Y, func(y float64) error { return s.checkResponse(y, d.Weights != nil) }},
		{"events", d.Events, checkEvent},
		{"offset", d.Offset, func(float64) error { return nil }},
		{"time order", d.TimeOrder, func(float64) error { return nil }},
		{"weights", d.Weights, func(w float64) error {
			weighted = weighted || w > 0
			if w < 0 {
				return fmt.Errorf("a weight cannot be negative, as %v is", w)
			}
			return nil
		}},
	}
	for _, column := range columns {
		for i, v := range column.values {
			err := checkNumber(v)
			if err == nil {
				err = column.check(v)
			}
			if err != nil {
				return &core.DataError{Dataset: d.Name, Row: i + 1, Column: column.name, Err: err}
			}
		}
	}
	if !weighted {
		return &core.DataError{Dataset: d.Name, Column: "weights", Err: errors.New("every weight is zero")}
	}
	return nil
}

func checkNumber(v float64) error {
	if matrix.Finite(v) && math.Abs(v) > largest {
		return fmt.Errorf("%v is too large to compute with: rescale it to below %v", v, largest)
	}
	return valid.Number(v)
}

// checkFeatures finds the cause of any moment that is not finite.
func checkFeatures(d core.Dataset, x matrix.Raw, s matrix.Summary, names []string) error {
	for j, v := range s.Variance {
		if matrix.Finite(v) && math.Abs(s.Mean[j]) <= largest {
			continue
		}
		if row, col, found := x.FindNonFinite(); found {
			return &core.DataError{Dataset: d.Name, Row: row + 1, Column: names[col], Err: checkNumber(d.X.At(row, col))}
		}
		return &core.DataError{Dataset: d.Name, Column: names[j], Err: errors.New("its values are too large to compute with: rescale them")}
	}
	return nil
}
