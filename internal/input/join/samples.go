// Package join gives the samples of files the columns that a table of samples has for them, by name or by position.
package join

import (
	"context"
	"errors"
	"sync"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Samples is a table with a row for each sample, which has the columns that a matrix lacks. It is used in two steps.
// A File that is opened with it has those of its columns that Options.Roles names, and no others. Once the
// files have been read, Join finds each sample's row and fills those columns in.
type Samples struct {
	Path    string
	Columns []string

	// Key, if not empty, names the column with the samples' names, or is ByPosition.
	Key string

	// Lenient gives a sample that has no row missing values, with a warning. Otherwise it is an error.
	Lenient bool

	// Borrowed says that the table was given for other files. It is then never joined by position,
	// nor with a file that has the first of Options.Roles itself.
	Borrowed bool

	table    *tabular.Table // its Side has the text of every column
	workbook bool
	roles    celltext.Spellings
	cells    func() celltext.Spellings // of all columns that may name the samples
	requests sync.Map                  // a *joinRequest for each table that has been read, and not yet joined
}

// ByPosition is the Key that says that the rows are in the samples' order, whatever their names.
const ByPosition = "none"

// Read reads an open file as a table of samples. Its options' Roles name the columns that will be taken from it.
func Read(ctx context.Context, f *tabular.File) (_ *Samples, err error) {
	switch {
	case f.Positional:
		return nil, tabular.InFile(f.Path, setting.Error("{samples} needs a table whose columns have names, and this is a matrix"))
	case f.LooksHeadless:
		return nil, tabular.InFile(f.Path, errors.New(tabular.NoHeader+"add a first line that names the columns, such as "+f.Options.Expect))
	}
	s := &Samples{Path: f.Path, workbook: f.Workbook, roles: celltext.NewSpellings(f.Options.Roles)}
	var selection tabular.Selection
	for column, name := range f.Columns {
		if s.roles.Has(name) || f.Peek(ctx, column) != nil { // and not a column of lists
			s.Columns = append(s.Columns, name)
			selection.Side = append(selection.Side, tabular.Side{Column: column, Text: true, Label: !s.roles.Has(name)})
		}
	}
	if s.table, err = f.ReadTable(ctx, selection); err != nil {
		return nil, err
	}
	s.cells = sync.OnceValue(func() celltext.Spellings {
		var cells []string
		for _, column := range s.table.Side {
			if celltext.MostlyDistinct(column.Text) && (column.Name != tabular.RowNames || !celltext.IsCounting(column.Text)) {
				cells = append(cells, column.Text...)
			}
		}
		for _, cell := range cells {
			if !celltext.IsWhole(cell) { // or every x1 would be a sample
				cells = append(cells, rName(cell))
			}
		}
		return celltext.NewSpellings(cells)
	})
	return s, nil
}

// Mentions reports whether there is a table, and it has a sample of this name.
func (s *Samples) Mentions(name string) bool { return s != nil && name != "" && s.cells().Has(name) }

// mentionsMost reports whether it has half of the names, or more.
func (s *Samples) mentionsMost(names []string) bool {
	found := 0
	for _, name := range names {
		if s.Mentions(name) {
			found++
		}
	}
	return found > 0 && 2*found >= len(names)
}
