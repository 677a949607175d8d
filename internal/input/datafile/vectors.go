package datafile

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/kindred/kindred/internal/input/npz"
)

// vectorBody reads NumPy arrays of one length as a table of samples.
type vectorBody struct {
	vectors []*npz.Array
	budget  *Budget
}

func (f *File) openVectors(names []string, vectors []*npz.Array) error {
	for at, vector := range vectors {
		if n := vectors[0].Len(); vector.Len() != n {
			return fmt.Errorf("array %s has %d values, but %s has %d", names[at], vector.Len(), names[0], n)
		} else if n > MaxRows {
			return errRows
		}
	}
	f.Columns, f.body = names, &vectorBody{vectors, f.budget}
	return nil
}

func (b *vectorBody) read(ctx context.Context, selection Selection) (*Table, error) {
	t := new(Table)
	for _, side := range selection.Side {
		column, err := readVector(ctx, b.vectors[side.Column], side, b.budget)
		if err != nil {
			return nil, err
		}
		t.Side, t.Places = append(t.Side, column), numberRows(len(column.Values))
	}
	return t, nil
}

// readVector reads an array as a column.
func readVector(ctx context.Context, array *npz.Array, side Side, budget *Budget) (column Column, err error) {
	if err := budget.reserveBytes(array.Bytes() + 32*int64(array.Len())); err != nil {
		return column, err
	}
	if array.IsText() {
		cells, err := array.Strings()
		if err != nil {
			return column, err
		}
		return columnOf(cells, side, '.')
	}
	if column.Values, err = array.Read(ctx); err == nil && side.Text {
		for _, value := range column.Values {
			if math.Abs(value) >= 1<<53 {
				return column, fmt.Errorf("%g is too large to be kept exactly as a label", value)
			}
			column.Text = append(column.Text, strconv.FormatFloat(value, 'f', -1, 64))
		}
	}
	return column, err
}
