package prepare

import (
	"fmt"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/datafile"
)

// part holds one dataset's rows while they are prepared.
type part struct {
	*datafile.Table
	name    string
	grouped bool       // its file holds other datasets too
	roles   []role     // of Table.Side
	gaps    gaps       // of the table as it was read
	filled  []*float64 // the values that were missing, and now hold a mean

	// takenAsMissing has, by column of labels, the first word for a missing value that may have been meant as a label.
	takenAsMissing map[string]string

	absent     []int    // the features that it lacks, which are 0
	rowNumbers []string // the features that look like them

	// followers marks the indicators after the first of each categorical column. They
	// do not count in filledCells, the cells of the file that were filled.
	followers   map[int]bool
	filledCells int
}

// newPart returns the part of a table whose sides are those of the roles, but for the roles at the given places.
func newPart(name string, table *datafile.Table, roles []role, lacks []int) *part {
	for _, at := range lacks {
		table.Side = slices.Insert(table.Side, at, datafile.Column{Name: roles[at].column})
	}
	return &part{Table: table, name: name, roles: roles}
}

// column returns the column that a flag chose. It has no values if there is none.
func (p *part) column(flag string) datafile.Column {
	if at := slices.IndexFunc(p.roles, func(r role) bool { return r.flag == flag }); at >= 0 {
		return p.Side[at]
	}
	return datafile.Column{}
}

func (p *part) rowsWhere(keep func(i int) bool) []int {
	var rows []int
	for i := range p.Rows() {
		if keep(i) {
			rows = append(rows, i)
		}
	}
	return rows
}

// fault returns an error at row i, or at no row if i is negative.
func (p *part) fault(i int, column string, err error) *datafile.Error {
	for _, side := range p.Side {
		if side.Name == column && side.Doubt != "" && err != nil {
			err = fmt.Errorf("%w; %s", err, side.Doubt)
			break
		}
	}
	e := &datafile.Error{Column: column, Err: err}
	if p.grouped {
		e.Dataset = p.name
	}
	return p.Locate(e, i)
}

// explain restates the library's error about this part in the terms of its file.
func (p *part) explain(err *core.DataError) error {
	column := err.Column
	flag := map[string]string{"y": responseFlag, "events": eventFlag, "weights": weightsFlag, "offset": offsetFlag, "time order": timeOrderFlag}[column]
	if side := p.column(flag); side.Values != nil {
		column = side.Name
	}
	return p.fault(err.Row-1, column, err.Err)
}

func (p *part) dataset() (core.Dataset, error) {
	x, err := p.Matrix()
	return core.Dataset{
		Name: p.name, X: x, Y: p.column(responseFlag).Values, Events: p.column(eventFlag).Values,
		Weights: p.column(weightsFlag).Values, Offset: p.column(offsetFlag).Values,
		Absent: p.absent, KeepTogether: p.units(), TimeOrder: p.column(timeOrderFlag).Values,
	}, err
}

// Notes collects what the user should know about how the files were read.
type Notes struct {
	Warnings []string

	// AnyWorkbook says that some file was a workbook. Only the caller can tell whether Reading.Sheet
	// had no effect, since it may serve both the datasets and a test file.
	AnyWorkbook bool
}

func (w *Notes) warn(format string, args ...any) {
	w.Warnings = append(w.Warnings, fmt.Sprintf(format, args...))
}

// relay passes on the warnings from parsing a file.
func (w *Notes) relay(t *datafile.Table) {
	for _, warning := range t.Warnings {
		w.warn("%s: %s", t.Path, warning)
	}
}

// warnLone tells of the labels in a column that only one row has.
func (w *Notes) warnLone(column string, labels []string, rows func(label string) int) {
	if lone := slices.DeleteFunc(slices.Clone(labels), func(label string) bool { return rows(label) > 1 }); len(lone) > 0 {
		w.warn("in column %q, only one row has %s: check the spelling", column, quoteList(lone))
	}
}
