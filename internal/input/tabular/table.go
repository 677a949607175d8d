package tabular

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

// Table holds rows of a file. A missing value is NaN.
type Table struct {
	Path   string
	Places []Place  // one for each row
	Side   []Column // as in Selection.Side

	// Width is the number of features; if OpenEnded, the largest index seen.
	Width int

	// Shape is the shape of one row of a 3-D array, and otherwise nil.
	Shape []int

	// Sparse says that only the listed entries of each row are stored.
	Sparse bool

	// OpenEnded says that the file does not state its width, so that it may have more features, which are 0.
	OpenEnded bool

	// Decimal is the decimal mark of delimited text, and otherwise 0.
	Decimal byte

	// Warnings tell of anything doubtful in the file. They do not name it.
	Warnings []string

	// Shared says that the features came from a Frame. They may be the caller's own, unless one is missing.
	Shared bool

	Values []float64 // row by row
	Index  []int32   // the column of each value, if Sparse
	Ends   []int     // where each row's values end, if Sparse

	Origin origin
}

// Stored returns the number of values that the table holds.
func (t *Table) Stored() int { return len(t.Values) }

// Rows returns the number of rows.
func (t *Table) Rows() int { return len(t.Places) }

// Row is the stored part of a row. Changing Values changes the table.
type Row struct {
	Values []float64
	index  []int32
}

// Feature returns the feature to which Values[at] belongs.
func (r Row) Feature(at int) int {
	if r.index == nil {
		return at
	}
	return int(r.index[at])
}

// Row returns row i.
func (t *Table) Row(i int) Row {
	if !t.Sparse {
		return Row{Values: t.Values[i*t.Width : (i+1)*t.Width]}
	}
	return Row{Values: t.Values[t.start(i):t.Ends[i]], index: t.Index[t.start(i):t.Ends[i]]}
}

// start returns where the values of row i of a sparse table start.
func (t *Table) start(i int) int {
	if i == 0 {
		return 0
	}
	return t.Ends[i-1]
}

// Matrix returns the features of a table that has some, without copying them.
func (t *Table) Matrix() (mat.Matrix, error) {
	if t.Sparse {
		return core.NewCSR(t.Rows(), t.Width, slices.Concat([]int{0}, t.Ends), t.Index, t.Values)
	}
	return mat.NewDense(t.Rows(), t.Width, t.Values), nil
}
