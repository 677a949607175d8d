package frame

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// chosenFeatures says where in a frame each of the chosen features is.
type chosenFeatures struct {
	*reader
	width  int
	places []int32 // of each column of X among the features, or −1
	whole  bool    // the features are the columns of X, in order
	others []placedColumn
}

type placedColumn struct {
	place  int32
	values []float64
}

func (b *reader) features(chosen []int) (*chosenFeatures, error) {
	if b.width > 0 && b.Names == nil {
		chosen = counting(b.width)
	}
	f := &chosenFeatures{reader: b, width: len(chosen), places: slices.Repeat([]int32{-1}, b.width)}
	f.whole = b.width > 0 && len(chosen) == b.width
	for place, at := range chosen {
		f.whole = f.whole && at == place
		if at < b.width {
			f.places[at] = int32(place)
			continue
		}
		values, err := b.numbers(at)
		if err != nil {
			return nil, err
		}
		f.others = append(f.others, placedColumn{int32(place), values})
	}
	return f, nil
}

// lend gives the table the frame's own storage, if that has the table's layout. It does not if
// a value is missing, since that may be filled in place.
func (f *chosenFeatures) lend(t *tabular.Table) bool {
	if !f.whole {
		return false
	}
	var values []float64
	var index []int32
	var ends []int
	if dense, ok := f.X.(mat.RawMatrixer); ok && dense.RawMatrix().Stride == f.width {
		values = dense.RawMatrix().Data[:f.rows*f.width]
	} else if f.sparse != nil {
		ends = make([]int, f.rows)
		stored := 0
		for i := range ends {
			row, _ := f.sparse.RawRow(i)
			stored += len(row)
			ends[i] = stored
		}
		index, values = f.sparse.RawRow(0)
		index, values = index[:stored:stored], values[:stored] // the other rows follow the first
	} else {
		return false
	}
	if math.IsNaN(floats.Sum(values)) {
		return false
	}
	t.Values, t.Index, t.Ends = slices.Clip(values), index, ends
	return true
}

// copyTo gives the table a copy of the features, with the rows in that order.
func (f *chosenFeatures) copyTo(ctx context.Context, t *tabular.Table, order []int) error {
	if f.sparse != nil {
		return f.copySparse(t, order)
	}
	if err := f.budget.Reserve(f.rows * f.width); err != nil {
		return err
	}
	t.Values = memory.Make[float64](f.rows * f.width)
	columns, rest := f.byColumns()
	const block = 64 // rows, so few that the lines being written stay in the cache while columns are read
	return parallel.NewPool(cap(f.budget.Workers)).Each(ctx, (f.rows+block-1)/block, func(b int) error {
		from := b * block
		rows, out := order[from:min(from+block, f.rows)], t.Values[from*f.width:]
		for _, column := range columns {
			for at, i := range rows {
				out[at*f.width+int(column.place)] = column.values[i]
			}
		}
		if rest {
			f.copyRows(out, rows)
		}
		return nil
	})
}

// byColumns returns the features that are stored as columns, and whether X has others.
func (f *chosenFeatures) byColumns() (columns []placedColumn, rest bool) {
	var transposed blas64.General
	if x, ok := f.X.(mat.Untransposer); ok {
		if dense, ok := x.Untranspose().(mat.RawMatrixer); ok {
			transposed = dense.RawMatrix()
		}
	}
	if transposed.Data == nil {
		return f.others, len(f.places) > 0
	}
	for j, place := range f.places {
		if place >= 0 {
			columns = append(columns, placedColumn{place, transposed.Data[j*transposed.Stride:]})
		}
	}
	return append(columns, f.others...), false
}

// copyRows copies the features that X has in those rows to consecutive rows of out.
func (f *chosenFeatures) copyRows(out []float64, rows []int) {
	row := make([]float64, len(f.places))
	for at, i := range rows {
		for j, value := range mat.Row(row, i, f.X) {
			if place := f.places[j]; place >= 0 {
				out[at*f.width+int(place)] = value
			}
		}
	}
}

func (f *chosenFeatures) copySparse(t *tabular.Table, order []int) error {
	most := f.rows * len(f.others)
	for i := range f.rows {
		index, _ := f.sparse.RawRow(i)
		most += len(index)
	}
	if err := f.budget.Reserve(most * 3 / 2); err != nil {
		return err
	}
	t.Index, t.Values = memory.Make[int32](most)[:0], memory.Make[float64](most)[:0]
	store := func(place int32, value float64) {
		if place >= 0 && value != 0 {
			t.Store(int(place), value)
		}
	}
	for _, i := range order {
		index, values := f.sparse.RawRow(i)
		for at, j := range index {
			store(f.places[j], values[at])
		}
		for _, column := range f.others {
			store(column.place, column.values[i])
		}
		t.EndRow()
	}
	return nil
}
