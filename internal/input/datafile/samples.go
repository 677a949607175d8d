package datafile

import (
	"context"
	"errors"
	"sync"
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

	table    *Table // its Side has the text of every column
	mark     byte
	workbook bool
	roles    spellings
	cells    func() spellings // of all columns that may name the samples
}

// ByPosition is the Key that says that the rows are in the samples' order, whatever their names.
const ByPosition = "none"

// ReadSamples reads a table of samples. Options.Roles names the columns that will be taken from it.
func ReadSamples(ctx context.Context, path string, options Options, budget *Budget) (*Samples, error) {
	options.Transpose, options.Duplicates, options.Samples, options.KeepRowNames, options.noFeatures = false, "", nil, true, true
	f, err := Open(ctx, path, options, budget)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	text, isText := f.format.(*csvBody)
	switch {
	case f.Positional:
		return nil, inFile(f.Path, errors.New("--samples needs a table whose columns have names, and this is a matrix"))
	case isText && text.headerIsData() && !hasName(text.header, options.Expect):
		return nil, inFile(f.Path, errors.New(noHeader+"add a first line that names the columns, such as "+options.Expect))
	}
	s := &Samples{Path: f.Path, mark: '.', workbook: f.Workbook, roles: newSpellings(options.Roles)}
	var selection Selection
	for column, name := range f.Columns {
		if b, isParquet := f.format.(*parquetBody); !isParquet || s.roles.has(name) || b.peek(ctx, column) != nil { // and not a column of lists
			s.Columns = append(s.Columns, name)
			selection.Side = append(selection.Side, Side{Column: column, Text: true, Label: !s.roles.has(name)})
		}
	}
	if s.table, err = f.readTable(ctx, selection); err != nil {
		return nil, err
	}
	if isText {
		s.mark = text.mark
	}
	s.cells = sync.OnceValue(func() spellings {
		var cells []string
		for _, column := range s.table.Side {
			if mostlyDistinct(column.Text) && (column.Name != RowNames || !isCounting(column.Text)) {
				cells = append(cells, column.Text...)
			}
		}
		for _, cell := range cells {
			if !isWhole(cell) { // or every x1 would be a sample
				cells = append(cells, rName(cell))
			}
		}
		return newSpellings(cells)
	})
	return s, nil
}

// mentions reports whether there is a table, and it has a sample of this name.
func (s *Samples) mentions(name string) bool { return s != nil && name != "" && s.cells().has(name) }

// mentionsMost reports whether it has half of the names, or more.
func (s *Samples) mentionsMost(names []string) bool {
	found := 0
	for _, name := range names {
		if s.mentions(name) {
			found++
		}
	}
	return found > 0 && 2*found >= len(names)
}
