package datafile

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/memory"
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

	// Warnings tell of anything doubtful in the file. They do not name it.
	Warnings []string

	// shared says that the features came from a Frame. They may be the caller's own, unless one is missing.
	shared bool

	values []float64 // row by row
	index  []int32   // the column of each value, if Sparse
	ends   []int     // where each row's values end, if Sparse

	origin  *origin
	request *joinRequest // nil unless the file was opened with Options.Samples
}

// Column is a column that is not a feature.
type Column struct {
	Name   string
	Values []float64 // NaN where the cell is missing or is not a number
	Text   []string  // nil unless Side.Text asked for it

	// Doubt, if not empty, says that the text may be garbled, and what to do.
	Doubt string
}

// Stored returns the number of values that the table holds.
func (t *Table) Stored() int { return len(t.values) }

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
		return Row{Values: t.values[i*t.Width : (i+1)*t.Width]}
	}
	start := 0
	if i > 0 {
		start = t.ends[i-1]
	}
	return Row{Values: t.values[start:t.ends[i]], index: t.index[start:t.ends[i]]}
}

// Matrix returns the features of a table that has some, without copying them.
func (t *Table) Matrix() (mat.Matrix, error) {
	if t.Sparse {
		return core.NewCSR(t.Rows(), t.Width, slices.Concat([]int{0}, t.ends), t.index, t.values)
	}
	return mat.NewDense(t.Rows(), t.Width, t.values), nil
}

// Resize sets the width of a sparse table, and returns the number of entries
// beyond it that were removed.
func (t *Table) Resize(width int) (removed int) {
	if width < t.Width {
		kept, start := 0, 0
		for i, end := range t.ends {
			for at := start; at < end && int(t.index[at]) < width; at++ {
				t.index[kept], t.values[kept] = t.index[at], t.values[at]
				kept++
			}
			t.ends[i], start = kept, end
		}
		removed = len(t.values) - kept
		t.index, t.values = t.index[:kept], t.values[:kept]
	}
	t.Width = width
	return removed
}

// Widen gives a table that many more features, which are 0. They are the last values stored in each row.
func (t *Table) Widen(more int) {
	values := memory.Make[float64](len(t.values) + t.Rows()*more)[:0]
	var index []int32
	var ends []int
	if t.Sparse {
		index = memory.Make[int32](cap(values))[:0]
	}
	for i := range t.Rows() {
		row := t.Row(i)
		values = append(values, row.Values...)
		values = values[:len(values)+more]
		if t.Sparse {
			index, ends = append(index, row.index...), append(ends, len(values))
			for j := range more {
				index = append(index, int32(t.Width+j))
			}
		}
	}
	t.values, t.index, t.ends, t.Width = values, index, ends, t.Width+more
}

// Subset returns a copy of the given rows. Consecutive rows of a Frame keep their features in place.
func (t *Table) Subset(rows []int) *Table {
	subset := &Table{Path: t.Path, Places: pick(t.Places, rows), Width: t.Width, Shape: t.Shape, Sparse: t.Sparse, OpenEnded: t.OpenEnded, origin: t.origin}
	for _, column := range t.Side {
		subset.Side = append(subset.Side, Column{column.Name, pick(column.Values, rows), pick(column.Text, rows), column.Doubt})
	}
	if n := len(rows); t.shared && n > 0 && rows[n-1]-rows[0] == n-1 && slices.IsSorted(rows) {
		subset.values, subset.index, subset.ends = t.view(rows[0], rows[0]+n)
		subset.shared = true
		return subset
	}
	if !t.Sparse {
		subset.values = memory.Make[float64](len(rows) * t.Width)[:0]
	}
	for _, i := range rows {
		row := t.Row(i)
		subset.values = append(subset.values, row.Values...)
		if t.Sparse {
			subset.index = append(subset.index, row.index...)
			subset.ends = append(subset.ends, len(subset.values))
		}
	}
	return subset
}

func pick[T any](all []T, rows []int) []T {
	if all == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for at, i := range rows {
		picked[at] = all[i]
	}
	return picked
}

// join returns the rows of all parts, of which there is at least one, in order.
func join(parts []*Table) *Table {
	if len(parts) == 1 {
		return parts[0]
	}
	whole := &Table{
		Sparse: parts[0].Sparse,
		Places: gather(parts, func(t *Table) []Place { return t.Places }),
		values: gather(parts, func(t *Table) []float64 { return t.values }),
		index:  gather(parts, func(t *Table) []int32 { return t.index }),
	}
	for s := range parts[0].Side {
		whole.Side = append(whole.Side, Column{
			Values: gather(parts, func(t *Table) []float64 { return t.Side[s].Values }),
			Text:   gather(parts, func(t *Table) []string { return t.Side[s].Text }),
		})
		for _, part := range parts {
			whole.Side[s].Doubt = cmp.Or(whole.Side[s].Doubt, part.Side[s].Doubt)
		}
	}
	start := 0
	for _, part := range parts {
		for _, end := range part.ends {
			whole.ends = append(whole.ends, start+end)
		}
		start += len(part.values)
		whole.Width = max(whole.Width, part.Width)
	}
	return whole
}

// gather concatenates one field of all parts. It returns nil if they are all empty.
func gather[T any](parts []*Table, field func(*Table) []T) []T {
	size := 0
	for _, part := range parts {
		size += len(field(part))
	}
	if size == 0 {
		return nil
	}
	all := memory.Make[T](size)[:0]
	for _, part := range parts {
		all = append(all, field(part)...)
	}
	return all
}

// footprint returns roughly the table's memory, counted in float64 values.
func (t *Table) footprint() int {
	text := 0
	for _, column := range t.Side {
		for _, cell := range column.Text {
			text += len(cell)
		}
	}
	return text/8 + len(t.values) + len(t.index)/2 + len(t.ends) + t.Rows()*(1+3*len(t.Side))
}
