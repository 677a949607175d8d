package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

var (
	errEmpty  = errors.New("the file is empty")
	errNoRows = errors.New("the file has no rows of data")
)

// Place is where a row is in its file. Both numbers count from 1, and are 0 where
// they do not apply.
type Place struct {
	Row  int32 // among the rows of data
	Line int32 // among the lines of text
}

// numberRows returns the places of the rows of a file that has no lines.
func numberRows(rows int) []Place {
	places := make([]Place, rows)
	for i := range places {
		places[i].Row = int32(i + 1)
	}
	return places
}

// Error is a fault in a file, and where it is.
type Error struct {
	Path    string
	Dataset string // set if the file holds several
	Place   Place
	Column  string
	Err     error

	// In a transposed table, Column names a row of the file, and Sample a column.
	Transposed bool
	Sample     string
}

// Where describes the place.
func (e *Error) Where() string {
	where := e.Path
	if e.Dataset != "" {
		where += fmt.Sprintf(", dataset %q", e.Dataset)
	}
	switch row, line := e.Place.Row, e.Place.Line; {
	case row > 0 && line > 0 && row != line:
		where += fmt.Sprintf(", row %d (line %d)", row, line)
	case line > 0:
		where += fmt.Sprintf(", line %d", line)
	case row > 0:
		where += fmt.Sprintf(", row %d", row)
	}
	if e.Column != "" && e.Transposed {
		where += fmt.Sprintf(", row %q", e.Column)
	} else if e.Column != "" {
		where += fmt.Sprintf(", column %q", e.Column)
	}
	if e.Sample != "" {
		where += fmt.Sprintf(", sample %q", e.Sample)
	}
	return where
}

// Error gives the place and then the cause.
func (e *Error) Error() string { return e.Where() + ": " + e.Err.Error() }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// TextError is the cause of an Error at a feature's cell that is not a number.
type TextError struct{ Cell string }

// Error quotes the start of the cell.
func (e *TextError) Error() string { return fmt.Sprintf("%.40q is not a number", e.Cell) }

// AdviseNA adds to an error about a cell that is not a number the remedy that suits any column.
func AdviseNA(err error) error {
	if text := new(TextError); errors.As(err, &text) {
		return fmt.Errorf("%w; if it means a missing value, name it with --na", err)
	}
	return err
}

// recoverDamage turns a library's panic over a malformed file into an error.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = readFailure(fmt.Errorf("%v", cause))
	}
}

// QuoteList quotes the first few names.
func QuoteList(names []string) string {
	const shown = 5
	var quoted []string
	for _, name := range names[:min(shown, len(names))] {
		quoted = append(quoted, fmt.Sprintf("%.60q", name))
	}
	list := strings.Join(quoted, ", ")
	if len(names) > shown {
		list += fmt.Sprintf(" and %d more", len(names)-shown)
	}
	return list
}

// origin says where a table's cells are, if not simply in the rows of its file. Its lists go by Place.Row.
type origin struct {
	samples []string // the header of a transposed table

	joined  *Table // a table of samples
	rows    []int  // in that, or −1
	columns []string
}

// Locate completes an error with where its column is, and row i if there is such a row.
func (t *Table) Locate(e *Error, i int) *Error {
	e.Path = t.Path
	if i >= 0 && i < t.Rows() {
		e.Place = t.Places[i]
	}
	o, at := t.origin, int(e.Place.Row)-1
	switch {
	case o == nil:
	case slices.Contains(o.columns, e.Column) && at < 0:
		e.Path = o.joined.Path
	case slices.Contains(o.columns, e.Column) && o.rows[at] >= 0:
		e.Path, e.Place = o.joined.Path, o.joined.Places[o.rows[at]]
	case o.samples != nil:
		if e.Transposed = true; at >= 0 {
			e.Place, e.Sample = Place{}, o.samples[at]
		}
	}
	return e
}
