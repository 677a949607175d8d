package matrix

import (
	"slices"
	"sync"
)

// Tower is several sparse matrices with the same columns, one above another. Where a column has only a few
// entries in each, one loop over all of them is several times as fast as a loop for each matrix.
// It is safe for concurrent use.
type Tower struct {
	parts []Matrix

	mu      sync.Mutex
	columns map[int32]TowerColumn // gathered on first use, so that memory follows the working sets
}

// TowerColumn has a column's entries in all parts of a tower. Vectors over rows have one part after
// another, and the other vectors have an entry for each part.
type TowerColumn []towerEntry

type towerEntry struct {
	row, part int32
	value     float64
}

// NewTower returns the tower of the given parts, or nil unless all are sparse.
func NewTower(parts []Matrix) *Tower {
	if slices.ContainsFunc(parts, func(x Matrix) bool { _, ok := x.(*sparse); return !ok }) {
		return nil
	}
	return &Tower{parts: parts, columns: map[int32]TowerColumn{}}
}

// Has reports whether t, which may be nil, is the tower of the given parts.
func (t *Tower) Has(parts []Matrix) bool { return t != nil && slices.Equal(t.parts, parts) }

// Columns appends the given columns to dst, with nil for those that are long enough to be read faster in each part.
func (t *Tower) Columns(dst []TowerColumn, index []int32) []TowerColumn {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, j := range index {
		column, found := t.columns[j]
		if !found {
			column = t.gather(int(j))
			t.columns[j] = column
		}
		dst = append(dst, column)
	}
	return dst
}

func (t *Tower) gather(j int) TowerColumn {
	const longest = 20 // entries in each part, on average
	stored := 0
	for _, x := range t.parts {
		stored += x.(*sparse).column(j).Len()
	}
	if stored > longest*len(t.parts) {
		return nil
	}
	column, first := make(TowerColumn, 0, stored), 0
	for part, x := range t.parts {
		m := x.(*sparse)
		for i, value := range m.column(j).All {
			column = append(column, towerEntry{int32(first + i), int32(part), value})
		}
		first += m.rows
	}
	return column
}

// Dots sets dst to the column's product with x in each part.
func (c TowerColumn) Dots(dst, x []float64) {
	clear(dst)
	for _, e := range c {
		dst[e.part] += e.value * x[e.row]
	}
}

// Moments is Vector.Moments for each part.
func (c TowerColumn) Moments(first, second, w []float64) {
	second = second[:len(first)]
	clear(first)
	clear(second)
	for _, e := range c {
		weighted := w[e.row] * e.value
		first[e.part] += weighted
		second[e.part] += weighted * e.value
	}
}

// SubWeightedFrom subtracts alpha·w∘c from x, with each part's own alpha.
func (c TowerColumn) SubWeightedFrom(x, alpha, w []float64) {
	w = w[:len(x)]
	for _, e := range c {
		x[e.row] -= alpha[e.part] * e.value * w[e.row]
	}
}
