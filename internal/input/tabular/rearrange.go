package tabular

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
	t.move(func(j int) int { return int(places[j]) - 1 }, len(features), 0)
}

// Spread moves the features to the given places, which are in rising order, among that many. The others are 0.
func (t *Table) Spread(places []int, width int) {
	if width != t.Width {
		t.move(func(j int) int { return places[j] }, width, 0)
	}
}

// Widen gives a table that many more features, which are 0. They are the last values stored in each row.
func (t *Table) Widen(more int) { t.move(func(j int) int { return j }, t.Width+more, more) }

// Resize sets the width of a sparse table, and returns the number of entries beyond it that were removed.
func (t *Table) Resize(width int) (removed int) {
	stored := t.Stored()
	if width < t.Width {
		t.move(func(j int) int { return j }, width, 0)
	}
	t.Width = width
	return stored - t.Stored()
}

// move copies the features to their places among that many, but for those whose places are outside. The order
// must stay. A sparse table stores zeros for the last few.
func (t *Table) move(place func(feature int) int, width, last int) {
	old := *t
	if t.Width, t.Ends = width, nil; t.Sparse {
		room := old.Stored() + t.Rows()*last
		t.Values, t.Index = memory.Make[float64](room)[:0], memory.Make[int32](room)[:0]
	} else {
		t.Values = memory.Make[float64](t.Rows() * width)
	}
	for i := range t.Rows() {
		row := old.Row(i)
		for at, value := range row.Values {
			switch j := place(row.Feature(at)); {
			case j < 0 || j >= width:
			case t.Sparse:
				t.Store(j, value)
			default:
				t.Values[i*width+j] = value
			}
		}
		if t.Sparse {
			for j := width - last; j < width; j++ {
				t.Store(j, 0)
			}
			t.EndRow()
		}
	}
}

// Subset returns a copy of the given rows. Consecutive rows of a Frame keep their features in place.
func (t *Table) Subset(rows []int) *Table {
	subset := &Table{Path: t.Path, Places: Pick(t.Places, rows), Width: t.Width, Shape: t.Shape, Sparse: t.Sparse, OpenEnded: t.OpenEnded, Origin: t.Origin}
	for _, column := range t.Side {
		subset.Side = append(subset.Side, Column{column.Name, Pick(column.Values, rows), Pick(column.Text, rows), column.Doubt})
	}
	if n := len(rows); t.Shared && n > 0 && rows[n-1]-rows[0] == n-1 && slices.IsSorted(rows) {
		subset.Values, subset.Index, subset.Ends = t.view(rows[0], rows[0]+n)
		subset.Shared = true
		return subset
	}
	if !t.Sparse {
		subset.Values = memory.Make[float64](len(rows) * t.Width)[:0]
	}
	for _, i := range rows {
		row := t.Row(i)
		subset.Values = append(subset.Values, row.Values...)
		if t.Sparse {
			subset.Index = append(subset.Index, row.index...)
			subset.Ends = append(subset.Ends, len(subset.Values))
		}
	}
	return subset
}

// view returns the features of consecutive rows, in the table's own storage.
func (t *Table) view(from, to int) (values []float64, index []int32, ends []int) {
	if !t.Sparse {
		return slices.Clip(t.Values[from*t.Width : to*t.Width]), nil, nil
	}
	start, end := t.start(from), t.start(to)
	for _, end := range t.Ends[from:to] {
		ends = append(ends, end-start)
	}
	return slices.Clip(t.Values[start:end]), slices.Clip(t.Index[start:end]), ends
}

// Pick returns the items at those places, or nil if there are none at all.
func Pick[T any](all []T, rows []int) []T {
	if all == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for at, i := range rows {
		picked[at] = all[i]
	}
	return picked
}
