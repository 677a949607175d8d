// Package datafile parses CSV, TSV, .xlsx, Parquet, LIBSVM and .npz files into tables of numbers.
// It knows the formats and their dialects; what the columns mean is package prepare's job.
//
// Reading has two steps, so that mistakes about columns are found before any
// data is read: Open gives the names, and File.Read gives the columns chosen.
package datafile

import (
	"archive/zip"
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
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

	// KeepRowNames makes the row names a column, named RowNames.
	KeepRowNames bool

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
	body     body
	warnings []string // from opening it
}

// Header is what a file says before its rows.
type Header struct {
	Path string // as messages give it

	// Columns names the columns that a Selection can choose.
	Columns []string

	// Positional says that the features have no names. They are then not among
	// Columns, and are always all read.
	Positional bool

	// Index names the Columns that the file marks as the labels of its rows.
	Index []string

	// Workbook says that the file has sheets.
	Workbook bool

	// LIBSVM says that the file has that format, and Base is the one that its comments state.
	LIBSVM bool
	Base   Base

	// Doubts has, by place in Columns, why a name may be garbled and what to do.
	Doubts map[int]string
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
}

// Side chooses a column to be kept apart from the features.
type Side struct {
	Column int
	Text   bool // keep the cells' text, and allow cells that are not numbers

	// With Text: Label says that the cells are codes, and no evidence of the file's
	// decimal mark; Verbatim, that their text is only decoded, and not cleaned.
	Label, Verbatim bool
}

// Open opens a file and reads its header. The path may be Stdin, or name a sheet as
// SplitSheet has it. The contents decide the format. All files of one job share a
// budget. Cancelling ctx also ends any later wait for a pipe.
func Open(ctx context.Context, path string, options Options, budget *Budget) (*File, error) {
	f := &File{Header: Header{Path: displayName(path)}, options: options, budget: budget}
	if frame := options.Frames[path]; frame != nil {
		return f.openFrame(frame)
	}
	path, sheet := SplitSheet(path)
	f.options.Sheet = cmp.Or(sheet, options.Sheet)
	var err error
	if f.source, err = openSource(ctx, path); err != nil {
		return nil, inFile(f.Path, err)
	}
	if err := f.readHeader(ctx); err != nil {
		f.Close()
		return nil, inFile(f.Path, err)
	}
	return f, nil
}

func displayName(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return path
}

const (
	zipStart     = "PK\x03\x04"
	parquetStart = "PAR1\x15" // the fifth byte tells it from a header that starts with the gene PAR1
)

// binaryFormats has the function that opens each binary format, by the format's first bytes.
// It sets the file's Header and body. A file that starts in any other way is text.
var binaryFormats = map[string]func(*File, context.Context, *io.SectionReader) error{
	parquetStart: (*File).openParquet,
	zipStart:     (*File).openZip,
	"\xd0\xcf\x11\xe0": func(*File, context.Context, *io.SectionReader) error {
		return errors.New("this is an old .xls workbook, or one with a password; save it as plain .xlsx or CSV")
	},
}

func (f *File) readHeader(ctx context.Context) error {
	raw := bufio.NewReader(f.source)
	for magic, open := range binaryFormats {
		if start, _ := raw.Peek(len(magic)); string(start) == magic { // reading on meets any error again
			data, err := f.source.randomAccess(raw, f.budget)
			if err != nil {
				return err
			}
			return open(f, ctx, data)
		}
	}
	return f.openTextFormat(raw)
}

func (f *File) openZip(ctx context.Context, data *io.SectionReader) error {
	archive, err := zip.NewReader(data, data.Size())
	if err != nil {
		return readFailure(err)
	}
	f.Workbook = partsOf(archive).main(context.WithoutCancel(ctx)) != ""
	if f.Workbook {
		return f.openXLSX(ctx, data, archive)
	}
	return f.openNPZ(data)
}

func (f *File) openTextFormat(raw *bufio.Reader) error {
	records, err := newRecordReader(raw, f.options.Encoding)
	if err != nil {
		return err
	}
	f.warnings = records.warnings
	start := records.peek()
	if err := checkLayout(start); err != nil {
		return err
	}
	if isLIBSVM(f.Path, start) {
		f.Columns, f.Positional, f.LIBSVM, f.Base = []string{"y"}, true, true, statedBase(start)
		f.body = &libsvmBody{records: records, budget: f.budget}
		return nil
	}
	return f.openCSV(records, delimiters)
}

// columnName returns the name under which a header's next cell joins Columns, if it does.
func (f *File) columnName(cell string) (name string, kept bool) {
	if rowNameHeader.MatchString(cell) {
		return RowNames, f.options.KeepRowNames && !slices.Contains(f.Columns, RowNames)
	}
	return cell, true
}

// Read reads the rows. It may be called once.
func (f *File) Read(ctx context.Context, selection Selection) (*Table, error) {
	table, err := f.body.read(ctx, selection)
	if err == nil && table.Rows() == 0 {
		err = errors.New("the file has no rows of data")
	}
	if err != nil {
		return nil, inFile(f.Path, err)
	}
	table.Path, table.Warnings = f.Path, append(f.warnings, table.Warnings...)
	var doubt string // one is enough, as the remedy is the same
	for s, side := range selection.Side {
		column := &table.Side[s]
		column.Name, doubt = f.Columns[side.Column], cmp.Or(doubt, f.Doubts[side.Column])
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

// Close releases the file.
func (f *File) Close() { f.source.close() }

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
