package datafile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/kindred/kindred/internal/input/npz"
)

// npzBody reads a matrix of features, and the arrays beside it, which are the file's columns.
type npzBody struct {
	matrix  matrixReader
	archive *npz.Archive // nil for an .npy file
	arrays  []int        // each column's place in archive.Names
	rows    int
	budget  *Budget
}

type matrixReader func(context.Context) (*Table, error)

func (f *File) openNPY(raw io.Reader) error {
	size := int64(-1)
	if f.source.whole != nil {
		size = f.source.whole.Size()
	}
	x, err := npz.NewArray(raw, size)
	if err != nil {
		return err
	}
	if f.options.noFeatures && len(x.Shape) > 0 && x.Len() == x.Shape[0] {
		return f.openVectors([]string{CleanText(f.options.Expect)}, []*npz.Array{x})
	}
	matrix, err := f.openArray(x)
	f.Positional, f.Matrix, f.body = true, true, &npzBody{matrix: matrix}
	return err
}

// openNPZ opens an archive whose features are its array X, or a SciPy sparse matrix.
func (f *File) openNPZ(ctx context.Context, data *io.SectionReader) error {
	archive, err := npz.NewArchive(data, data.Size())
	if err != nil {
		return err
	}
	if f.options.noFeatures && !isSciPy(archive.Names) {
		var names []string
		var vectors []*npz.Array
		for at, name := range archive.Names {
			if array, err := archive.Array(at); err == nil && len(array.Shape) > 0 && array.Len() == array.Shape[0] {
				names, vectors = append(names, name), append(vectors, array)
			}
		}
		return f.openVectors(names, vectors)
	}
	at := slices.Index(archive.Names, "X")
	if at < 0 {
		at = slices.Index(archive.Names, "x")
	}
	body := &npzBody{archive: archive, budget: f.budget}
	var own []string
	switch {
	case at >= 0:
		own = archive.Names[at : at+1]
		body.matrix, err = f.openX(archive, at)
	case isSciPy(archive.Names):
		body.matrix, own, err = f.openSciPy(ctx, archive)
	default:
		err = fmt.Errorf("no array is named X, only %s; write it with numpy.savez(file, X=X, y=y) or scipy.sparse.save_npz(file, X)", QuoteList(archive.Names))
	}
	for at, name := range archive.Names {
		if !slices.Contains(own, name) {
			f.Columns, body.arrays = append(f.Columns, name), append(body.arrays, at)
		}
	}
	f.Positional, f.Matrix, f.body, body.rows = true, f.Columns == nil, body, f.samples
	return err
}

func (f *File) openX(archive *npz.Archive, at int) (matrixReader, error) {
	var read matrixReader
	x, err := archive.Array(at)
	if err == nil {
		read, err = f.openArray(x)
	}
	if err != nil {
		return nil, fmt.Errorf("array X: %w", err)
	}
	return func(ctx context.Context) (*Table, error) {
		t, err := read(ctx)
		if err != nil {
			return nil, fmt.Errorf("array X: %w", err)
		}
		return t, nil
	}, nil
}

// openArray checks the shape of a dense array of features, and reserves its memory.
func (f *File) openArray(x *npz.Array) (matrixReader, error) {
	switch {
	case len(x.Shape) != 2 && len(x.Shape) != 3:
		return nil, fmt.Errorf("its shape is %v, but it must have 2 or 3 dimensions", x.Shape)
	case x.Len() == 0:
		return nil, fmt.Errorf("its shape is %v, so it is empty", x.Shape)
	case len(x.Shape) == 3 && f.options.Transpose:
		return nil, errors.New("--transpose is for two dimensions, and it has three; put the samples first with numpy.moveaxis")
	}
	if err := f.setSize(x.Shape[0], x.Len()/x.Shape[0]); err != nil {
		return nil, err
	}
	if f.options.Transpose {
		x.Transpose()
	}
	return func(ctx context.Context) (*Table, error) {
		values, err := x.Read(ctx)
		if err != nil {
			return nil, err
		}
		t := &Table{Places: numberRows(f.samples), Width: f.features, values: values}
		if len(x.Shape) == 3 {
			t.Shape = x.Shape[1:]
		}
		return t, nil
	}, f.budget.Reserve(x.Len() + f.samples)
}

func (b *npzBody) read(ctx context.Context, selection Selection) (*Table, error) {
	var columns []Column
	for _, side := range selection.Side {
		column, err := b.readColumn(ctx, side)
		if err != nil {
			return nil, fmt.Errorf("array %s: %w", b.archive.Names[b.arrays[side.Column]], err)
		}
		columns = append(columns, column)
	}
	t, err := b.matrix(ctx)
	if err == nil {
		t.Side = columns
	}
	return t, err
}

func (b *npzBody) readColumn(ctx context.Context, side Side) (Column, error) {
	array, err := b.archive.Array(b.arrays[side.Column])
	if err != nil {
		return Column{}, err
	}
	if array.Len() != b.rows || !slices.Contains(array.Shape, b.rows) {
		return Column{}, fmt.Errorf("its shape is %v, but X has %d rows", array.Shape, b.rows)
	}
	return readVector(ctx, array, side, b.budget)
}
