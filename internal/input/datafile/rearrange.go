package datafile

import (
	"slices"

	"github.com/kindred/kindred/internal/sys/memory"
)

// Keep removes all features but the given ones, which are in rising order.
func (t *Table) Keep(features []int) {
	places := make([]int32, t.Width) // counted from 1, so that 0 marks a feature to remove
	for at, j := range features {
		places[j] = int32(at + 1)
	}
	var values []float64
	var index []int32
	var ends []int
	if !t.Sparse {
		values = memory.Make[float64](t.Rows() * len(features))[:0]
	}
	for i := range t.Rows() {
		row := t.Row(i)
		for at, value := range row.Values {
			if place := places[row.Feature(at)]; place > 0 {
				if values = append(values, value); t.Sparse {
					index = append(index, place-1)
				}
			}
		}
		if t.Sparse {
			ends = append(ends, len(values))
		}
	}
	t.values, t.index, t.ends, t.Width = values, index, ends, len(features)
}

// Spread moves the features to the given places, which are in rising order, among that many. The others are 0.
func (t *Table) Spread(places []int, width int) {
	if width == t.Width {
		return
	}
	if t.Sparse {
		t.index = slices.Clone(t.index) // it may be a Frame's
		for at, j := range t.index {
			t.index[at] = int32(places[j])
		}
	} else {
		values := memory.Make[float64](t.Rows() * width)
		for i := range t.Rows() {
			for j, value := range t.Row(i).Values {
				values[i*width+places[j]] = value
			}
		}
		t.values = values
	}
	t.Width = width
}
