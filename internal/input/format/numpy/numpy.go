// Package numpy reads NumPy's .npy and .npz files, and SciPy's sparse matrices, as tables. Package npz reads their arrays.
package numpy

import (
	"archive/zip"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/npz"
	"github.com/kindred/kindred/internal/input/stream"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// IsNPZ reports whether an archive's arrays belong together. Those of a file named .zip do so only if one is X.
func IsNPZ(members []*zip.File, namedZip bool) bool {
	arrays := 0
	for _, m := range members {
		if strings.EqualFold(m.Name, "X.npy") || m.Name == "format.npy" {
			return true
		}
		if strings.HasSuffix(m.Name, ".npy") {
			arrays++
		}
	}
	return arrays > 1 && arrays == len(members) && !namedZip
}

// OpenNPY opens one array: a matrix of features, or else the expected column of a table of samples.
func OpenNPY(f *tabular.File, in *stream.Stream) error {
	size := int64(-1)
	if in.Whole != nil {
		size = in.Whole.Size()
	}
	x, err := npz.NewArray(in, size)
	if err != nil {
		return err
	}
	if f.Options.NoFeatures && isVector(x) {
		x.Name = celltext.Clean(f.Options.Expect)
		return openVectors(f, []*npz.Array{x})
	}
	f.Positional, f.Matrix = true, true
	return openArray(f, x)
}

// OpenNPZ opens an archive whose features are its array X, or a SciPy sparse matrix. The other arrays are its columns.
func OpenNPZ(ctx context.Context, f *tabular.File, data *io.SectionReader) error {
	archive, err := npz.NewArchive(data, data.Size())
	if err != nil {
		return err
	}
	var own []string
	switch at := slices.Index(archive.Names, "X"); {
	case f.Options.NoFeatures && !isSciPy(archive.Names):
		var vectors []*npz.Array
		for at := range archive.Names {
			if array, err := archive.Array(at); err == nil && isVector(array) {
				vectors = append(vectors, array)
			}
		}
		return openVectors(f, vectors)
	case at >= 0:
		own, err = openX(f, archive, at)
	case slices.Contains(archive.Names, "x"):
		own, err = openX(f, archive, slices.Index(archive.Names, "x"))
	case isSciPy(archive.Names):
		own, err = openSciPy(ctx, f, archive)
	default:
		err = fmt.Errorf("no array is named X, only %s; write it with numpy.savez(file, X=X, y=y) or scipy.sparse.save_npz(file, X)", tabular.QuoteList(archive.Names))
	}
	columns := slices.DeleteFunc(slices.Clone(archive.Names), func(name string) bool { return slices.Contains(own, name) })
	f.Columns, f.Positional, f.Matrix = columns, true, len(columns) == 0
	readColumn := func(ctx context.Context, side tabular.Side) (tabular.Column, error) {
		array, err := archive.Array(slices.Index(archive.Names, columns[side.Column]))
		if err != nil {
			return tabular.Column{}, err
		}
		if array.Len() != f.Samples || !slices.Contains(array.Shape, f.Samples) {
			return tabular.Column{}, array.Fault(fmt.Errorf("its shape is %v, but X has %d rows", array.Shape, f.Samples))
		}
		return readVector(ctx, array, side, f.Budget)
	}
	addColumns(f, readColumn)
	f.Peek = func(ctx context.Context, column int) []string {
		read, _ := readColumn(ctx, tabular.Side{Column: column, Text: true})
		return read.Text
	}
	return err
}

// openX opens an array as the features, and returns its name.
func openX(f *tabular.File, archive *npz.Archive, at int) ([]string, error) {
	x, err := archive.Array(at)
	if err != nil {
		return nil, err
	}
	return []string{x.Name}, x.Fault(openArray(f, x))
}

// openArray checks the shape of a dense array of features, and reserves its memory.
func openArray(f *tabular.File, x *npz.Array) error {
	switch {
	case len(x.Shape) != 2 && len(x.Shape) != 3:
		return fmt.Errorf("its shape is %v, but it must have 2 or 3 dimensions", x.Shape)
	case x.Len() == 0:
		return fmt.Errorf("its shape is %v, so it is empty", x.Shape)
	case len(x.Shape) == 3 && f.Options.Transpose:
		return setting.Error("{transpose} is for two dimensions, and it has three; put the samples first with numpy.moveaxis")
	}
	if err := f.SetSize(x.Shape[0], x.Len()/x.Shape[0]); err != nil {
		return err
	}
	if f.Options.Transpose {
		x.Transpose()
	}
	f.ReadRows = func(ctx context.Context, _ tabular.Selection) (*tabular.Table, error) {
		values, err := x.Read(ctx)
		t := &tabular.Table{Places: tabular.NumberRows(f.Samples), Width: f.Features, Values: values}
		if len(x.Shape) == 3 {
			t.Shape = x.Shape[1:]
		}
		return t, err
	}
	return f.Budget.Reserve(x.Len() + f.Samples)
}

func isVector(array *npz.Array) bool { return len(array.Shape) > 0 && array.Len() == array.Shape[0] }

// openVectors opens arrays of one length as a table of samples.
func openVectors(f *tabular.File, vectors []*npz.Array) error {
	for _, vector := range vectors {
		if f.Samples = vectors[0].Len(); vector.Len() != f.Samples {
			return fmt.Errorf("array %s has %d values, but %s has %d", vector.Name, vector.Len(), vectors[0].Name, f.Samples)
		} else if f.Samples > tabular.MaxRows {
			return tabular.ErrRows
		}
		f.Columns = append(f.Columns, vector.Name)
	}
	f.Peek = func(context.Context, int) []string { return []string{} } // an .npy stream can be read only once
	f.ReadRows = func(context.Context, tabular.Selection) (*tabular.Table, error) {
		return &tabular.Table{Places: tabular.NumberRows(f.Samples)}, nil
	}
	addColumns(f, func(ctx context.Context, side tabular.Side) (tabular.Column, error) {
		return readVector(ctx, vectors[side.Column], side, f.Budget)
	})
	return nil
}

// addColumns has a file read its side columns before its matrix.
func addColumns(f *tabular.File, readColumn func(context.Context, tabular.Side) (tabular.Column, error)) {
	readMatrix := f.ReadRows
	f.ReadRows = func(ctx context.Context, selection tabular.Selection) (t *tabular.Table, err error) {
		columns := make([]tabular.Column, len(selection.Side))
		for s, side := range selection.Side {
			if columns[s], err = readColumn(ctx, side); err != nil {
				return nil, err
			}
		}
		if t, err = readMatrix(ctx, selection); err == nil {
			t.Side = columns
		}
		return t, err
	}
}

// readVector reads an array as a column.
func readVector(ctx context.Context, array *npz.Array, side tabular.Side, budget *tabular.Budget) (tabular.Column, error) {
	if err := budget.ReserveBytes(array.Bytes() + 32*int64(array.Len())); err != nil {
		return tabular.Column{}, array.Fault(err)
	}
	if array.IsText() {
		cells, err := array.Strings()
		column, cellErr := tabular.ColumnOf(cells, side)
		return column, cmp.Or(err, array.Fault(cellErr))
	}
	values, err := array.Read(ctx)
	if at := slices.IndexFunc(values, func(v float64) bool { return math.Abs(v) >= 1<<53 }); at >= 0 && side.Text && err == nil {
		err = array.Fault(fmt.Errorf("%g is too large to be kept exactly as a label", values[at]))
	}
	return tabular.NumberColumn(values, side), err
}
