package datafile

import (
	"slices"
	"sort"

	"github.com/kindred/kindred/internal/sys/memory"
)

// entries lists the stored values of a sparse matrix in any order, with indices from 0.
type entries struct {
	row, column []int32
	values      []float64
}

// reserveSparse claims the memory of a sparse table, and of the entries from which it is made.
func (b *Budget) reserveSparse(rows, stored int) error {
	const perRow, perEntry = 16, 16 + 12
	return b.reserveBytes(int64(min(perRow*float64(rows)+perEntry*float64(stored), 1<<60)))
}

// table returns the matrix of that shape, or its transpose. Entries at one place are added, as in SciPy and R.
// It gives back the memory that reserveSparse claimed for the entries.
func (e entries) table(rows, columns int, transpose bool, budget *Budget) *Table {
	defer budget.release(2 * len(e.values))
	if transpose {
		rows, columns, e.row, e.column = columns, rows, e.column, e.row
	}
	t := &Table{Places: numberRows(rows), Width: columns, Sparse: true, index: e.column, values: e.values, ends: memory.Make[int](rows)}
	for _, i := range e.row {
		t.ends[i]++
	}
	total := 0
	for i, count := range t.ends {
		t.ends[i], total = total, total+count // a row's start, until its entries have been placed
	}
	sorted := slices.IsSorted(e.row)
	if !sorted {
		t.index, t.values = memory.Make[int32](total), memory.Make[float64](total)
	}
	for at, i := range e.row {
		t.index[t.ends[i]], t.values[t.ends[i]] = e.column[at], e.values[at]
		t.ends[i]++
	}
	t.addRepeats()
	return t
}

// addRepeats sorts each sparse row by index, and adds up its values at one index.
func (t *Table) addRepeats() {
	kept, start := 0, 0
	for i, end := range t.ends {
		if !slices.IsSorted(t.index[start:end]) {
			sort.Stable(byIndex{Values: t.values[start:end], index: t.index[start:end]})
		}
		for at, first := start, kept; at < end; at++ {
			if kept > first && t.index[kept-1] == t.index[at] {
				t.values[kept-1] += t.values[at]
				continue
			}
			t.index[kept], t.values[kept] = t.index[at], t.values[at]
			kept++
		}
		t.ends[i], start = kept, end
	}
	t.index, t.values = t.index[:kept], t.values[:kept]
}
