// Package datafile parses CSV, TSV, .xlsx, Parquet, LIBSVM and .npz files into tables of numbers.
// It knows the formats and their dialects; what the columns mean is package load's job.
//
// Reading has two steps, so that mistakes about columns are found before any
// data is read: Open gives the names, and File.Read gives the columns chosen.
package datafile

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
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
}

// RowNames is the name for the column of row names, which has none of its own.
const RowNames = "row.names"

// File is an open data file.
type File struct {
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

	body     body
	source   *source
	warnings []string // from opening it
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
	f := &File{Path: displayName(path)}
	path, sheet := SplitSheet(path)
	options.Sheet = cmp.Or(sheet, options.Sheet)
	var err error
	if f.source, err = openSource(ctx, path); err != nil {
		return nil, inFile(f.Path, err)
	}
	if err := f.readHeader(ctx, options, budget); err != nil {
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

// The first bytes of the binary formats.
var (
	zipStart     = []byte("PK\x03\x04")
	parquetStart = []byte("PAR1\x15") // the fifth tells it from a header that starts with the gene PAR1
	oleStart     = []byte("\xd0\xcf\x11\xe0")
)

func (f *File) readHeader(ctx context.Context, options Options, budget *Budget) error {
	raw := bufio.NewReader(f.source)
	start, _ := raw.Peek(len(parquetStart)) // reading on meets any error again
	isParquet := bytes.Equal(start, parquetStart)
	switch {
	case bytes.HasPrefix(start, oleStart):
		return errors.New("this is an old .xls workbook, or one with a password; save it as plain .xlsx or CSV")
	case !isParquet && !bytes.HasPrefix(start, zipStart):
		return f.openTextFormat(raw, options, budget)
	}
	data, err := f.source.randomAccess(raw, budget)
	if err != nil {
		return err
	}
	if isParquet {
		return f.openParquet(data, options, budget)
	}
	archive, err := zip.NewReader(data, data.Size())
	if err != nil {
		return readFailure(err)
	}
	if f.Workbook = isWorkbook(archive); f.Workbook {
		return f.openXLSX(ctx, data, archive, options, budget)
	}
	return f.openNPZ(data, budget)
}

func (f *File) openTextFormat(raw *bufio.Reader, options Options, budget *Budget) error {
	records, err := newRecordReader(raw, options.Encoding)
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
		f.body = &libsvmBody{records: records, budget: budget}
		return nil
	}
	return f.openCSV(records, delimiters, options, budget)
}

// columnName returns the name under which a header's next cell joins Columns, if it does.
func (f *File) columnName(cell string, options Options) (name string, kept bool) {
	if rowNameHeader.MatchString(cell) {
		return RowNames, options.KeepRowNames && !slices.Contains(f.Columns, RowNames)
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
