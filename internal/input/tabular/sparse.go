package tabular

import (
	"slices"
	"sort"

	"github.com/kindred/kindred/internal/sys/memory"
)

// Entries lists the stored values of a sparse matrix in any order, with indices from 0.
type Entries struct {
	Row, Column []int32
	Values      []float64
}

// ReserveSparse claims the memory of a sparse table, and of the entries from which it is made.
func (b *Budget) ReserveSparse(rows, stored int) error {
	const perRow, perEntry = 16, 16 + 12
	return b.ReserveBytes(int64(min(perRow*float64(rows)+perEntry*float64(stored), 1<<60)))
}

// Table returns the matrix of the size that the file's header states, transposed if its options say so. Entries at one place
// are added, as in SciPy and R. It gives back the memory that ReserveSparse claimed for the entries.
func (e Entries) Table(f *File) *Table {
	defer f.Budget.Release(2 * len(e.Values))
	if f.Options.Transpose {
		e.Row, e.Column = e.Column, e.Row
	}
	t := &Table{Places: NumberRows(f.Samples), Width: f.Features, Sparse: true, Index: e.Column, Values: e.Values, Ends: memory.Make[int](f.Samples)}
	for _, i := range e.Row {
		t.Ends[i]++
	}
	total := 0
	for i, count := range t.Ends {
		t.Ends[i], total = total, total+count // a row's start, until its entries have been placed
	}
	if !slices.IsSorted(e.Row) {
		t.Index, t.Values = memory.Make[int32](total), memory.Make[float64](total)
	}
	for at, i := range e.Row {
		t.Index[t.Ends[i]], t.Values[t.Ends[i]] = e.Column[at], e.Values[at]
		t.Ends[i]++
	}
	placed := *t // whose storage t takes over, never writing ahead of what has been read
	t.Index, t.Values, t.Ends = t.Index[:0], t.Values[:0], memory.Make[int](f.Samples)[:0]
	for i := range f.Samples {
		row := placed.Row(i)
		t.Index, t.Values = append(t.Index, row.index...), append(t.Values, row.Values...)
		t.EndRow()
	}
	return t
}

// Store adds a value to the row of a sparse table that has not been ended.
func (t *Table) Store(feature int, value float64) {
	t.Index, t.Values = append(t.Index, int32(feature)), append(t.Values, value)
}

// EndRow sorts the values that have been stored since the last row, and adds up those of one feature.
// It returns the first feature that had several, or −1.
func (t *Table) EndRow() (repeated int) {
	start := t.start(len(t.Ends))
	row := byIndex{Values: t.Values[start:], index: t.Index[start:]}
	if !slices.IsSorted(row.index) {
		sort.Stable(row)
	}
	t.Index, t.Values, repeated = t.Index[:start], t.Values[:start], -1
	for at, j := range row.index {
		if last := len(t.Index) - 1; last < start || t.Index[last] != j {
			t.Store(int(j), row.Values[at])
		} else if t.Values[last] += row.Values[at]; repeated < 0 {
			repeated = int(j)
		}
	}
	t.Ends = append(t.Ends, len(t.Values))
	return repeated
}

// byIndex sorts a sparse row's entries.
type byIndex Row

func (r byIndex) Len() int           { return len(r.index) }
func (r byIndex) Less(a, b int) bool { return r.index[a] < r.index[b] }
func (r byIndex) Swap(a, b int) {
	r.index[a], r.index[b] = r.index[b], r.index[a]
	r.Values[a], r.Values[b] = r.Values[b], r.Values[a]
}
