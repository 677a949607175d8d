//go:build cgo && unix

package main

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/setting"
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

// table is a request's. Its roles' columns have no names until nameRoles gives them some.
type table struct {
	Name     string
	X        matrix
	Features []string
	Columns  []column
	roles    map[setting.Name]*column
}

// memberOf returns what requests call a role.
func memberOf(r prepare.Role) string { return strings.ReplaceAll(string(r.Name), "-", "_") }

func (t *table) decode(v value) error {
	members, err := v.members()
	t.roles = map[setting.Name]*column{}
	for k := 0; k < len(members) && err == nil; k++ {
		member := members[k]
		at := slices.IndexFunc(prepare.Roles, func(r prepare.Role) bool { return memberOf(r) == member.key() })
		if at < 0 {
			err = decodeMember(member, reflect.ValueOf(t).Elem())
			continue
		}
		own := new(column)
		t.roles[prepare.Roles[at].Name], err = own, inMember(member, own.decode(member))
	}
	return err
}

func (*call) roles() (list, error) {
	kinds := convert(prepare.Roles, func(r prepare.Role) string { return string(r.Kind) })
	needs := convert(prepare.Roles, func(r prepare.Role) string { return [...]string{"predict", "score", "fit", "split"}[r.Need] })
	return list{"names": convert(prepare.Roles, memberOf), "kinds": kinds, "needs": needs}, nil
}

// featureNames lists the names of the columns that have no role.
func (t table) featureNames() []string {
	return append(convert(t.Columns, func(c column) string { return c.Name }), t.Features...)
}

// nameRoles returns a name for each role that the tables have: the wanted one, unless that is taken.
func nameRoles(wanted prepare.Columns, taken []string, tables ...table) (names prepare.Columns, err error) {
	for _, t := range tables {
		taken = slices.Concat(taken, t.featureNames())
	}
	wanted.Response = cmp.Or(celltext.Clean(wanted.Response), "y")
	for _, r := range prepare.Roles {
		having := len(slices.DeleteFunc(slices.Clone(tables), func(t table) bool { return t.roles[r.Name] == nil }))
		if having == 0 {
			continue
		}
		if having < len(tables) && r.Need != prepare.ToSplit {
			return names, fmt.Errorf("%s is given for only %d of the %d datasets", r.Name, having, len(tables))
		}
		name := cmp.Or(celltext.Clean(*r.In(&wanted)), memberOf(r))
		for slices.Contains(taken, name) {
			name += "_"
		}
		*r.In(&names), taken = name, append(taken, name)
	}
	return names, nil
}

// withRoles returns settings of package study with the names of those roles for which they have a field.
func withRoles[T any](settings T, names prepare.Columns) T {
	for _, r := range prepare.Roles {
		if field := r.In(&settings); field != nil {
			*field = *r.In(&names)
		}
	}
	return settings
}

// named returns the table with its roles' columns under those names.
func (t table) named(names prepare.Columns) study.Table {
	whole := study.Table{
		Name: t.Name, X: t.X.x, Features: t.Features, Shape: t.X.shape,
		Columns: convert(t.Columns, func(c column) study.Column { return study.Column(c) }),
	}
	for _, r := range prepare.Roles {
		if c, name := t.roles[r.Name], *r.In(&names); c != nil && name != "" {
			whole.Columns = append(whole.Columns, study.Column{Name: name, Values: c.Values, Text: c.Text})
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
