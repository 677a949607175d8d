package datafile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/kindred/kindred/internal/input/npz"
)

// npzBody reads an archive whose array X holds the features. The other arrays are
// the file's columns.
type npzBody struct {
	archive *npz.Archive
	budget  *Budget
	x       *npz.Array
	xAt     int // among archive.Names
}

func (f *File) openNPZ(data *io.SectionReader) error {
	archive, err := npz.NewArchive(data, data.Size())
	if err != nil {
		return err
	}
	at := slices.Index(archive.Names, "X")
	if at < 0 {
		at = slices.Index(archive.Names, "x")
	}
	if at < 0 && slices.Contains(archive.Names, "format") && slices.Contains(archive.Names, "data") {
		return errors.New("this is a SciPy sparse matrix, which has no response; load it by X = scipy.sparse.load_npz(file), and " + sparseAdvice)
	}
	if at < 0 {
		return fmt.Errorf("no array is named X, only %q; write it with numpy.savez(file, X=X, y=y)", archive.Names)
	}
	x, err := archive.Array(at)
	if err == nil {
		err = checkFeatureShape(x)
	}
	if err != nil {
		return fmt.Errorf("array X: %w", err)
	}
	f.Columns, f.Positional = slices.Delete(slices.Clone(archive.Names), at, at+1), true
	f.body = &npzBody{archive: archive, budget: f.budget, x: x, xAt: at}
	return f.budget.Reserve(x.Len() + x.Shape[0])
}

func checkFeatureShape(x *npz.Array) error {
	switch {
	case len(x.Shape) != 2 && len(x.Shape) != 3:
		return fmt.Errorf("its shape is %v, but it must have 2 or 3 dimensions", x.Shape)
	case x.Len() == 0:
		return fmt.Errorf("its shape is %v, so it is empty", x.Shape)
	case x.Shape[0] > MaxRows:
		return errRows
	case x.Len()/x.Shape[0] > MaxColumns:
		return errColumns
	}
	return nil
}

func (b *npzBody) read(ctx context.Context, selection Selection) (*Table, error) {
	rows := b.x.Shape[0]
	t := &Table{Width: b.x.Len() / rows}
	if len(b.x.Shape) == 3 {
		t.Shape = b.x.Shape[1:]
	}
	for _, side := range selection.Side {
		at := side.Column
		if at >= b.xAt {
			at++
		}
		column, err := b.readColumn(ctx, at, side.Text)
		if err != nil {
			return nil, fmt.Errorf("array %s: %w", b.archive.Names[at], err)
		}
		t.Side = append(t.Side, column)
	}
	var err error
	if t.values, err = b.x.Read(ctx); err != nil {
		return nil, fmt.Errorf("array X: %w", err)
	}
	t.Places = numberRows(rows)
	return t, nil
}

func (b *npzBody) readColumn(ctx context.Context, at int, withText bool) (column Column, err error) {
	array, err := b.archive.Array(at)
	if err != nil {
		return column, err
	}
	rows := b.x.Shape[0]
	if array.Len() != rows || !slices.Contains(array.Shape, rows) {
		return column, fmt.Errorf("its shape is %v, but X has %d rows", array.Shape, rows)
	}
	if err := b.budget.Reserve(rows); err != nil {
		return column, err
	}
	if column.Values, err = array.Read(ctx); err == nil && withText {
		for _, value := range column.Values {
			if math.Abs(value) >= 1<<53 {
				return column, fmt.Errorf("%g is too large to be kept exactly as a label", value)
			}
			column.Text = append(column.Text, strconv.FormatFloat(value, 'f', -1, 64))
		}
	}
	return column, err
}
