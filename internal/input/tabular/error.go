package tabular

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/kindred/kindred/core"
)

// The errors for a file without data.
var (
	ErrEmpty  = errors.New("the file is empty")
	ErrNoRows = errors.New("the file has no rows of data")
)

// Place is where a row is in its file. Both numbers count from 1, and are 0 where
// they do not apply.
type Place struct {
	Row  int32 // among the rows of data
	Line int32 // among the lines of text
}

// NumberRows returns the places of the rows of a file that has no lines.
func NumberRows(rows int) []Place {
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

// As lets a Go caller, to whom this type is unknown, find the fault as a *core.DataError.
func (e *Error) As(target any) bool {
	into, ok := target.(**core.DataError)
	if ok {
		*into = &core.DataError{Dataset: cmp.Or(e.Dataset, e.Path), Row: int(e.Place.Row), Column: e.Column, Err: e.Err}
	}
	return ok
}

// RecoverDamage turns a library's panic over a malformed file into an error.
func RecoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = Damaged(fmt.Errorf("%v", cause))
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
	Samples []string // the header of a transposed table

	Joined  *Table // a table of samples
	Rows    []int  // in that, or −1
	Columns []string
}

// Locate completes an error with where its column is, and row i if there is such a row.
func (t *Table) Locate(e *Error, i int) *Error {
	e.Path = t.Path
	if i >= 0 && i < t.Rows() {
		e.Place = t.Places[i]
	}
	o, at := t.Origin, int(e.Place.Row)-1
	switch {
	case slices.Contains(o.Columns, e.Column) && at < 0:
		e.Path = o.Joined.Path
	case slices.Contains(o.Columns, e.Column) && o.Rows[at] >= 0:
		e.Path, e.Place = o.Joined.Path, o.Joined.Places[o.Rows[at]]
	case o.Samples != nil:
		if e.Transposed = true; at >= 0 {
			e.Place, e.Sample = Place{}, o.Samples[at]
		}
	}
	return e
}

// InFile returns err as an *Error that names path.
func InFile(path string, err error) error {
	var placed *Error
	if errors.As(err, &placed) {
		placed.Path = path
		return placed
	}
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return &Error{Path: path, Err: err}
}

// Damaged says that a file's bytes could not be read as its format has them.
func Damaged(err error) error {
	if errors.Is(err, ErrWindow) {
		return ErrWindow
	}
	return fmt.Errorf("the file is truncated or damaged: %w", err)
}
