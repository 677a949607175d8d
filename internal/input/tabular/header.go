package tabular

import (
	"errors"
	"regexp"
	"slices"

	"github.com/kindred/kindred/internal/sys/setting"
)

// RowNames is the name for the column of row names, which has none of its own.
const RowNames = "row.names"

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

// KeepColumns leaves only these of the Columns.
func (f *File) KeepColumns(columns []int) {
	doubts := map[int]string{}
	for at, column := range columns {
		if doubt := f.Doubts[column]; doubt != "" {
			doubts[at] = doubt
		}
	}
	f.Columns, f.Doubts = Pick(f.Columns, columns), doubts
}

// SetSize records the size that a matrix's header states, and refuses one that is empty or beyond the limits.
func (f *File) SetSize(rows, columns int) error {
	if f.Samples, f.Features = rows, columns; f.Options.Transpose {
		f.Samples, f.Features = columns, rows
	}
	switch {
	case rows == 0 || columns == 0:
		return errors.New("the matrix is empty")
	case f.Samples > MaxRows:
		return ErrRows
	case f.Features > MaxColumns:
		return ErrColumns
	}
	return nil
}

// ColumnName returns the name under which a header's next cell joins Columns, if it does.
func (f *File) ColumnName(cell string) (name string, kept bool) {
	if rowNameHeader.MatchString(cell) {
		return RowNames, (f.Options.KeepRowNames || f.Options.Transpose) && !slices.Contains(f.Columns, RowNames)
	}
	return cell, true
}

// rowNameHeader matches what R and pandas call a row-name column, also after they
// have read it and written it again.
var rowNameHeader = regexp.MustCompile(`^(|Unnamed: 0(\.\d+)?|\.\.\.1|__index_level_\d+__)$`)

var reservedIndex = regexp.MustCompile(`^(__null_dask_index__|__dask_index__|__natural_order__|__(fragment|batch)_index)$`)

// IsReservedIndex reports whether dask, pandas on Spark or Arrow's datasets give this name to row labels of their own.
func IsReservedIndex(name string) bool { return reservedIndex.MatchString(name) }

// FeatureCorner matches the first cell of a header whose rows are likely to be features.
var FeatureCorner = regexp.MustCompile(`(?i)^#?(id_ref|(\w*[ _.])?(symbol|gene|probe(set)?|feature|variable|transcript|protein|metabolite|mirna|otu|asv|taxon|ensembl|entrez)s?[ _.]?(id|name|symbol)?)$`)

// TurnAdvice is the layout of a table that lacks the expected name, and may be transposed.
func TurnAdvice() string {
	return setting.Sprintf("check the name; or, if the table has a row for each feature, give {transpose}, and {samples} if the response is in another table")
}

// NoHeader starts the error for a file that is Headless.
const NoHeader = "the file has no header, since its first line is data: "

// Base is the index of a LIBSVM file's first feature. The empty value means that none is stated, and is read as 1.
type Base string

// The bases.
const (
	ZeroBased Base = "0"
	OneBased  Base = "1"
)

// First returns the index as a number.
func (b Base) First() int {
	if b == ZeroBased {
		return 0
	}
	return 1
}

// SampleRows is how many of a file's first rows are looked at, to tell what its columns hold.
const SampleRows = 200
