//go:build cgo && unix

package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/study"
)

// column is numbers or text.
type column study.Column

func (c *column) decode(v value) (err error) {
	c.Name = v.key()
	switch {
	case v.isText():
		c.Text, err = v.strings()
		return err
	case !v.isList():
		c.Values, err = v.numbers()
		return err
	}
	var coded struct {
		Codes  []int32
		Levels []string
	}
	if err := decode(v, &coded); err != nil {
		return err
	}
	c.Text = make([]string, len(coded.Codes))
	for i, code := range coded.Codes {
		if int(code) >= len(coded.Levels) {
			return errors.New("has a code without a level")
		}
		if code >= 0 {
			c.Text[i] = coded.Levels[code]
		}
	}
	return nil
}

// roles has something for each role that a column can have.
type roles[T any] struct{ Response, Event, Weights, Offset, Group, KeepTogether, TimeOrder T }

func (r *roles[T]) each() []*T {
	return []*T{&r.Response, &r.Event, &r.Weights, &r.Offset, &r.Group, &r.KeepTogether, &r.TimeOrder}
}

var defaultNames = roles[string]{"y", "event", "weights", "offset", "group", "keep_together", "time_order"}

// table is a request's. Its roles' columns have no names until nameRoles gives them some.
type table struct {
	Name     string
	X        matrix
	Features []string
	Columns  []column
	roles[*column]
}

// featureNames lists the names of the columns that have no role.
func (t table) featureNames() []string {
	return append(convert(t.Columns, func(c column) string { return c.Name }), t.Features...)
}

// nameRoles returns a name for each role that the tables have: the wanted one, unless that is taken.
func nameRoles(wanted roles[string], taken []string, tables ...table) (names roles[string], err error) {
	for _, t := range tables {
		taken = slices.Concat(taken, t.featureNames())
	}
	for at, name := range names.each() {
		having := 0
		for _, t := range tables {
			if *t.each()[at] != nil {
				having++
			}
		}
		fallback := *defaultNames.each()[at]
		if having == 0 {
			continue
		}
		if having < len(tables) && name != &names.KeepTogether && name != &names.TimeOrder { // a source may lack those
			return names, fmt.Errorf("%s is given for only %d of the %d datasets", flagOf(fallback), having, len(tables))
		}
		*name = cmp.Or(datafile.CleanText(*wanted.each()[at]), fallback)
		for slices.Contains(taken, *name) {
			*name += "_"
		}
		taken = append(taken, *name)
	}
	return names, nil
}

// named returns the table with its roles' columns under those names.
func (t table) named(names roles[string]) study.Table {
	whole := study.Table{
		Name: t.Name, X: t.X.x, Features: t.Features, Shape: t.X.shape,
		Columns: convert(t.Columns, func(c column) study.Column { return study.Column(c) }),
	}
	for at, name := range names.each() {
		if c := *t.each()[at]; c != nil && *name != "" {
			whole.Columns = append(whole.Columns, study.Column{Name: *name, Values: c.Values, Text: c.Text})
		}
	}
	return whole
}

// categorical returns the given names, and those of the tables' other columns of text, in the order of the
// given ones and then of the columns. It refuses numeric columns that a fit would pass over.
func categorical(given, ignored []string, tables []table) ([]string, error) {
	for _, t := range tables {
		for _, c := range t.Columns {
			switch {
			case slices.Contains(given, c.Name) || slices.Contains(ignored, c.Name):
			case c.Text != nil:
				given = append(given, c.Name)
			case t.X.x != nil && t.Features == nil:
				return nil, fmt.Errorf("column %q cannot be a feature beside a matrix whose columns have no names", c.Name)
			}
		}
	}
	return given, nil
}
