// Package datafile parses delimited text, .xlsx, Parquet, LIBSVM, MatrixMarket, NumPy and SciPy files into tables of numbers.
// It knows the formats and their dialects; what the columns mean is package prepare's job.
//
// Reading has two steps, so that mistakes about columns are found before any
// data is read: Open gives the names, and File.Read gives the columns chosen.
package datafile

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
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
	NA NA

	// Transpose says that the file has a row for each feature, and a column for each sample.
	Transpose bool

	// Samples, if not nil, has more columns for the file's samples.
	Samples *Samples

	// Roles names the columns that are wanted for something else than features, and Ignore those that are not wanted.
	Roles, Ignore []string

	// Duplicates says what becomes of features that share a name.
	Duplicates Duplicates

	// KeepRowNames makes the row names a column, named RowNames.
	KeepRowNames bool

	noFeatures bool // it is a table of samples, so every NumPy array is a column

	// Frames has the tables in memory, by the paths that stand for them.
	Frames map[string]*Frame
}

// RowNames is the name for the column of row names, which has none of its own.
const RowNames = "row.names"

// File is an open data file.
type File struct {
	Header
	options  Options
	budget   *Budget
	source   *source
	member   string // of a zip archive, until it has been opened
	body     body
	format   body     // the body of the file's format, which body may wrap
	warnings []string // from opening it

	samples, features int // 0 unless the header states them
}

// Header is what a file says before its rows.
type Header struct {
	Path string // as messages give it

	// Columns names the columns that a Selection can choose.
	Columns []string

	// PassedOver names the columns that are there, but cannot be chosen: those of a transposed table that
	// are no samples, the samples' names, and those of Options.Samples. NotSamples has the first kind, if in Options.Ignore.
	PassedOver, NotSamples []string

	// Positional says that the features have no names. They are then not among
	// Columns, and are always all read.
	Positional bool

	// Index names the Columns that the file marks as the labels of its rows.
	Index []string

	// Matrix says that the file holds only a matrix of features, and has no place for Columns.
	Matrix bool

	// Transposed says that the Columns are rows in the file.
	Transposed bool

	// SamplesPath is that of the table from which some Columns may come, if there is one.
	SamplesPath string

	// Workbook says that the file, or its table of samples, has sheets.
	Workbook bool

	// LIBSVM says that the file has that format, and Base is the one that its comments state.
	LIBSVM bool
	Base   Base

	// Doubts has, by place in Columns, why a name may be garbled and what to do.
	Doubts map[int]string
}

// ColumnKind says what the Columns are in the file.
func (h *Header) ColumnKind() string {
	if h.Transposed {
		return "row"
	}
	return "column"
}

// A body reads the rows of a file in one format.
type body interface {
	read(ctx context.Context, selection Selection) (*Table, error)
}

// Selection chooses columns by their places in File.Columns, each at most once,
// except that one verbatim side may repeat a column.
type Selection struct {
	Features []int // in the order that the table's features will have
	Side     []Side
	Base     Base // of a LIBSVM file

	// Unread has columns of numbers that are passed over, but show a text file's decimal mark. It may repeat any.
	Unread []int

	na NA
}

// through returns the selection in terms of other columns.
func (s Selection) through(columnOf func(int) int) Selection {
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

	na NA
}

// Open opens a file and reads its header. The path may be Stdin, or name a sheet or a member as
// SplitSheet has it. The contents decide the format. All files of one job share a
// budget. Cancelling ctx also ends any later wait for a pipe.
func Open(ctx context.Context, path string, options Options, budget *Budget) (*File, error) {
	f := &File{Header: Header{Path: displayName(path)}, options: options, budget: budget}
	if err := f.open(ctx, path); err != nil {
		f.Close()
		return nil, inFile(f.Path, err)
	}
	return f, nil
}

func (f *File) open(ctx context.Context, path string) (err error) {
	if frame := f.options.Frames[path]; frame != nil {
		if err := f.openFrame(frame); err != nil {
			return err
		}
		return f.arrange(ctx)
	}
	path, part := SplitSheet(path)
	if isZipPath(path) {
		f.member = part
	} else {
		f.options.Sheet = cmp.Or(part, f.options.Sheet)
	}
	if f.source, err = openSource(ctx, path); err != nil {
		return err
	}
	if err := f.readHeader(ctx); err != nil {
		return err
	}
	return f.arrange(ctx)
}

// arrange wraps the format's body in those that make an ordinary table of it. A matrix transposes itself.
func (f *File) arrange(ctx context.Context) error {
	f.format = f.body
	if f.options.Transpose && f.LIBSVM {
		return errors.New("--transpose does not go with a LIBSVM file, whose rows are samples")
	}
	if f.options.Transpose && !f.Positional {
		if err := f.transpose(ctx); err != nil {
			return err
		}
	}
	if f.options.Samples != nil {
		if err := f.addSamples(ctx); err != nil {
			return err
		}
	}
	f.body = &codeBody{f.body, f.Columns, f.options.NA}
	f.mergeDuplicates()
	return nil
}

// keepColumns leaves only these of the Columns.
func (f *File) keepColumns(columns []int) {
	doubts := map[int]string{}
	for at, column := range columns {
		if doubt := f.Doubts[column]; doubt != "" {
			doubts[at] = doubt
		}
	}
	f.Columns, f.Doubts = pick(f.Columns, columns), doubts
}

func displayName(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return path
}

const (
	zipStart     = "PK\x03\x04"
	npyStart     = "\x93NUMPY"
	xlsStart     = "\xd0\xcf\x11\xe0"
	parquetStart = "PAR1\x15" // the fifth byte tells it from a header that starts with the gene PAR1
)

// readHeader unpacks the file, and opens the format that its first bytes show. That sets the file's Header and body.
func (f *File) readHeader(ctx context.Context) error {
	for range maxPacking + 1 {
		raw, err := f.source.unpacked(f.budget)
		if err != nil {
			return err
		}
		switch {
		case startsWith(raw, zipStart):
			if isFormat, err := f.openZip(ctx, raw); isFormat || err != nil {
				return err
			}
		case f.member != "":
			return fmt.Errorf("it is not a zip archive, so it has no file %q", f.member)
		case startsWith(raw, parquetStart):
			return f.openParquet(raw)
		case startsWith(raw, npyStart):
			return f.openNPY(raw)
		case startsWith(raw, xlsStart):
			return errors.New("this is an old .xls workbook, or one with a password; save it as plain .xlsx or CSV")
		default:
			return f.openTextFormat(raw)
		}
	}
	return errPacking
}

func startsWith(raw *bufio.Reader, magic string) bool {
	start, _ := raw.Peek(len(magic)) // reading on meets any error again
	return string(start) == magic
}

var jsonStart = regexp.MustCompile(`^\s*(\[\s*)?\{\s*"[^"]*"\s*:`)

func (f *File) openTextFormat(raw *bufio.Reader) error {
	records, err := newRecordReader(raw, f.options.Encoding)
	if err != nil {
		return err
	}
	f.warnings = records.warnings
	start := records.peek()
	if jsonStart.Match(start) {
		if bytes.Contains(start, []byte(`"format_version"`)) {
			return errors.New("this is a model file, and not data; a fit needs the rows that it was fitted to, and predict and report take a model as their first argument")
		}
		return errors.New("this is JSON, which is not read; save the table as CSV or Parquet")
	}
	if geoStart.Match(start) {
		return f.openGEO(records)
	}
	if matrixMarketStart.Match(start) {
		return f.openMatrixMarket(records)
	}
	if isLIBSVM(f.Path, start) {
		f.Columns, f.Positional, f.LIBSVM, f.Base = []string{"y"}, true, true, statedBase(start)
		f.body = &libsvmBody{records: records, budget: f.budget}
		return nil
	}
	if isSpaced(start, records.newline, f.options.Expect) {
		return f.openCSV(records, " ")
	}
	return f.openCSV(records, delimiters)
}

// setSize records the size that a matrix's header states, and refuses one that is empty or beyond the limits.
func (f *File) setSize(rows, columns int) error {
	if f.samples, f.features = rows, columns; f.options.Transpose {
		f.samples, f.features = columns, rows
	}
	switch {
	case rows == 0 || columns == 0:
		return errors.New("the matrix is empty")
	case f.samples > MaxRows:
		return errRows
	case f.features > MaxColumns:
		return errColumns
	}
	return nil
}

// columnName returns the name under which a header's next cell joins Columns, if it does.
func (f *File) columnName(cell string) (name string, kept bool) {
	if rowNameHeader.MatchString(cell) {
		return RowNames, (f.keepsRowNames() || f.options.Transpose) && !slices.Contains(f.Columns, RowNames)
	}
	return cell, true
}

func (f *File) keepsRowNames() bool { return f.options.KeepRowNames || f.options.Samples != nil }

// Read reads the rows. It may be called once. The columns from Options.Samples are empty until Samples.Join.
func (f *File) Read(ctx context.Context, selection Selection) (*Table, error) {
	table, err := f.readTable(ctx, selection)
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

// readTable is Read without the warning about garbled text.
func (f *File) readTable(ctx context.Context, selection Selection) (*Table, error) {
	table, err := f.body.read(ctx, selection)
	if err == nil && table.Rows() == 0 {
		err = errNoRows
	}
	if err != nil {
		return nil, inFile(f.Path, err)
	}
	table.Path, table.Warnings = f.Path, append(f.warnings, table.Warnings...)
	for s, side := range selection.Side {
		table.Side[s].Name = f.Columns[side.Column]
	}
	return table, nil
}

// Close releases the file.
func (f *File) Close() {
	if f.source != nil {
		f.source.close()
	}
}

// inFile returns err as an *Error that names path.
func inFile(path string, err error) error {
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
