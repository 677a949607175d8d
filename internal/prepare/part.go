package prepare

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/join"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// part holds the rows of a file, or of one dataset, while they are prepared.
type part struct {
	*tabular.Table
	name     string
	place    int // as Summary.File
	isSource bool
	grouped  bool  // its file holds other datasets too
	uses     []use // of Table.Side

	// Of a file:
	opened  *tabular.File // until it is read
	samples *join.Samples // its table of them, if it has one
	columns []int         // the places in it of the features that were read
	gaps    gaps

	// Of a dataset, which shares its file's table until keepRows:
	file   *part
	rows   []int    // its own in that table
	lacks  []string // as in a Summary
	absent []int    // likewise; these features are 0
	filling
}

// standIn returns a part without rows, by which errors name a dataset.
func standIn(name, path string, place int) *part {
	return &part{Table: &tabular.Table{Path: path}, name: name, place: place}
}

// column returns the column that has a role. It has no values if there is none.
func (p *part) column(role setting.Name) tabular.Column {
	if at := slices.IndexFunc(p.uses, func(u use) bool { return u.Name == role }); at >= 0 {
		return p.Side[at]
	}
	return tabular.Column{}
}

func (p *part) rowsWhere(keep func(i int) bool) []int { return where(except(p.Rows(), nil), keep) }

// keep leaves only those rows, of the features and of every role.
func (p *part) keep(rows []int) {
	if len(rows) < p.Rows() {
		p.Table = p.Subset(rows)
	}
}

// fault returns an error at row i, or at no row if i is negative.
func (p *part) fault(i int, column string, err error) *tabular.Error {
	if at := slices.IndexFunc(p.Side, func(side tabular.Column) bool { return side.Name == column && side.Doubt != "" }); at >= 0 && err != nil {
		err = fmt.Errorf("%w; %s", err, p.Side[at].Doubt)
	}
	e := &tabular.Error{Column: column, Err: err}
	if p.grouped {
		e.Dataset = p.name
	}
	return p.Locate(e, i)
}

// faultf returns an error about the whole part.
func (p *part) faultf(format string, args ...any) error {
	return p.fault(-1, "", setting.Errorf(format, args...))
}

// explain restates the library's error about this part in the terms of its file.
func (p *part) explain(err *core.DataError) error {
	column := err.Column
	for at, u := range p.uses {
		if u.Field != "" && strings.ToLower(u.Field) == strings.ReplaceAll(err.Column, " ", "") && p.Side[at].Values != nil {
			column = p.Side[at].Name
		}
	}
	return p.fault(err.Row-1, column, err.Err)
}

func (p *part) dataset() (d core.Dataset, err error) {
	for at, u := range p.uses {
		if field := reflect.ValueOf(&d).Elem().FieldByName(u.Field); u.Field != "" && u.Kind == Codes {
			field.Set(reflect.ValueOf(units(p.Side[at])))
		} else if u.Field != "" {
			field.Set(reflect.ValueOf(p.Side[at].Values))
		}
	}
	d.Name = p.name
	d.X, err = p.Matrix()
	return d, err
}
