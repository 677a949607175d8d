package datafile

import (
	"errors"
	"fmt"
)

var errEmpty = errors.New("the file is empty")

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
	if e.Column != "" {
		where += fmt.Sprintf(", column %q", e.Column)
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

// recoverDamage turns a library's panic over a malformed file into an error.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = readFailure(fmt.Errorf("%v", cause))
	}
}
