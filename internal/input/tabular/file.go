// Package tabular is what all formats share: an open File, the Table that is read from it, an Error that says
// where in it a fault is, and the Budget of memory.
package tabular

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/sys/memory"
)

// Options guides the reading of a file.
type Options struct {
	// Expect is a name that the header should have. It tells the header from
	// titles above it.
	Expect string

	// Decimal is the decimal mark, '.' or ','. Zero means that the file shows it.
	Decimal byte

	// Sheet names the sheet of a workbook whose path does not. Empty means the only one.
	Sheet string

	// Encoding is the name of a text file's encoding. Empty means that it is guessed.
	Encoding string

	// NA has further spellings of a missing value. Only the words among them apply to side columns, and to none that keeps its text.
	NA celltext.NA

	// Transpose says that the file has a row for each feature, and a column for each sample.
	Transpose bool

	// Roles names the columns that are wanted for something else than features, and Ignore those that are not wanted.
	Roles, Ignore []string

	// KeepRowNames makes the row names a column, named RowNames.
	KeepRowNames bool

	// NoFeatures says that the file is a table of samples, so that every NumPy array is a column.
	NoFeatures bool
}

// File is an open data file. The function that opens a format fills in the Header, and sets ReadRows.
// Transposing and joining then change the Header, and wrap ReadRows.
type File struct {
	Header
	Options  Options
	Budget   *Budget
	Warnings []string // from opening it

	// ReadRows reads the chosen columns of all rows. Read is for the file's user.
	ReadRows func(context.Context, Selection) (*Table, error)

	// Peek returns the clean text of a column's first cells, if the format can. Reading the column reports any fault.
	Peek func(ctx context.Context, column int) []string

	// Explain, if not nil, does the work of Layout.
	Explain func(ctx context.Context, expect string) string

	// HoldRows, if not nil, serves transposing in place of ReadRows, for a format whose columns have no types.
	// The table has only the rows' places, and any side column.
	HoldRows func(context.Context, Selection) (FeatureRows, *Table, error)

	// Release, if not nil, does the work of Close.
	Release func()

	Samples, Features int // 0 unless the header states them

	// LooksHeadless says that the first line of text is like a row of data, and lacks the expected name.
	// Headless says that its numbers are no names for samples or features either.
	LooksHeadless, Headless bool
}

// FeatureRows are the rows of a transposed table.
type FeatureRows interface {
	// Values fills in one value for each sample, and is called concurrently. With an error it names the sample, if one is at fault.
	Values(row int, dst []float64) (sample string, err error)
	// Side returns a row as a side column.
	Side(row int, side Side) (column Column, sample string, err error)
	// Release gives back their memory.
	Release()
}

// Selection chooses columns by their places in File.Columns, each at most once,
// except that one verbatim side may repeat a column.
type Selection struct {
	Features []int // in the order that the table's features will have
	Side     []Side
	Base     Base // of a LIBSVM file

	// Unread has columns of numbers that are passed over, but show a text file's decimal mark. It may repeat any.
	Unread []int
}

// Through returns the selection in terms of other columns.
func (s Selection) Through(columnOf func(int) int) Selection {
	s.Features, s.Unread, s.Side = slices.Clone(s.Features), slices.Clone(s.Unread), slices.Clone(s.Side)
	for _, columns := range [][]int{s.Features, s.Unread} {
		for at, column := range columns {
			columns[at] = columnOf(column)
		}
	}
	for at, side := range s.Side {
		s.Side[at].Column = columnOf(side.Column)
	}
	return s
}

// Side chooses a column to be kept apart from the features.
type Side struct {
	Column int
	Text   bool // keep the cells' text, and allow cells that are not numbers

	// With Text: Label says that the cells are codes, and no evidence of the file's
	// decimal mark; Verbatim, that their text is only decoded, and not cleaned.
	Label, Verbatim bool

	na celltext.NA // the file's, which ReadTable sets
}

// Read reads the rows. It may be called once. The columns from Options.Samples are empty until Samples.Join.
func (f *File) Read(ctx context.Context, selection Selection) (*Table, error) {
	table, err := f.ReadTable(ctx, selection)
	if err != nil {
		return nil, err
	}
	var doubt string // one is enough, as the remedy is the same
	for s, side := range selection.Side {
		column := &table.Side[s]
		doubt = cmp.Or(doubt, f.Doubts[side.Column])
		if doubt == "" && column.Doubt != "" {
			doubt = fmt.Sprintf("in column %q, %s", column.Name, column.Doubt)
		}
	}
	for _, column := range selection.Features {
		doubt = cmp.Or(doubt, f.Doubts[column])
	}
	if doubt != "" {
		table.Warnings = append(table.Warnings, doubt)
	}
	return table, nil
}

// ReadTable is Read without the warning about garbled text.
func (f *File) ReadTable(ctx context.Context, selection Selection) (*Table, error) {
	selection.Side = slices.Clone(selection.Side)
	for s := range selection.Side {
		selection.Side[s].na = f.Options.NA
	}
	table, err := f.ReadRows(ctx, selection)
	if err == nil && table.Rows() == 0 {
		err = ErrNoRows
	}
	if err != nil {
		return nil, InFile(f.Path, err)
	}
	table.Path, table.Warnings = f.Path, append(f.Warnings, table.Warnings...)
	for s, side := range selection.Side {
		table.Side[s].Name = f.Columns[side.Column]
	}
	return table, nil
}

// Close releases the file.
func (f *File) Close() {
	if f.Release != nil {
		f.Release()
	}
}

// Layout explains why a file's header lacks the expected name, and says what to do.
// It is empty if the layout is not the cause. The file cannot be read afterwards.
func (f *File) Layout(ctx context.Context, expect string) string {
	if f.Explain == nil {
		return ""
	}
	return f.Explain(ctx, expect)
}

// NewDenseTable claims the memory of a table of that many rows with the chosen columns, and returns it with its features at 0.
func (f *File) NewDenseTable(rows int, selection Selection) (*Table, error) {
	width := len(selection.Features)
	if err := f.Budget.Reserve(rows * (width + 1 + 3*len(selection.Side))); err != nil {
		return nil, err
	}
	return &Table{Places: NumberRows(rows), Width: width, Values: memory.Make[float64](rows * width), Side: make([]Column, len(selection.Side))}, nil
}
