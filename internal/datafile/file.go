// Package datafile parses CSV, TSV, LIBSVM and .npz files into tables of numbers.
// It knows the formats and their dialects; what the columns mean is package load's job.
//
// Reading has two steps, so that mistakes about columns are found before any
// data is read: Open gives the names, and File.Read gives the columns chosen.
package datafile

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
)

// Options guides the reading of text files.
type Options struct {
	// Expect is a name that the header should have. It tells the header from
	// titles above it.
	Expect string

	// Decimal is the decimal mark, '.' or ','. Zero means that the file shows it.
	Decimal byte
}

// File is an open data file.
type File struct {
	Path string

	// Columns names the columns that a Selection can choose.
	Columns []string

	// Positional says that the features have no names. They are then not among
	// Columns, and are always all read.
	Positional bool

	body body
	file *os.File
}

// A body reads the rows of a file in one format.
type body interface {
	read(ctx context.Context, selection Selection) (*Table, error)
}

// Selection chooses columns by their places in File.Columns, each at most once.
type Selection struct {
	Features []int // in the order that the table's features will have
	Side     []Side
}

// Side chooses a column to be kept apart from the features.
type Side struct {
	Column int
	Text   bool // keep the cells' text, and allow cells that are not numbers
}

// Open opens a file and reads its header. The contents decide the format.
// All files of one job share a budget.
func Open(path string, options Options, budget *Budget) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	f := &File{Path: path, file: file}
	if err := f.readHeader(options, budget); err != nil {
		f.Close()
		return nil, inFile(path, err)
	}
	return f, nil
}

func (f *File) readHeader(options Options, budget *Budget) error {
	raw := bufio.NewReader(f.file)
	if start, _ := raw.Peek(4); bytes.Equal(start, []byte("PK\x03\x04")) {
		return f.openNPZ(budget)
	}
	records, err := newRecordReader(raw)
	if err != nil {
		return err
	}
	if isLIBSVM(f.Path, records.peek()) {
		f.Columns, f.Positional = []string{"y"}, true
		f.body = &libsvmBody{records: records, budget: budget}
		return nil
	}
	return f.openCSV(records, options, budget)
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
	table.Path = f.Path
	for s, side := range selection.Side {
		table.Side[s].Name = f.Columns[side.Column]
	}
	return table, nil
}

// Close releases the file.
func (f *File) Close() { _ = f.file.Close() }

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
