package numpy

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/npz"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/memory"
)

// scipyArrays has, for each layout that scipy.sparse.save_npz writes and that is read, the
// arrays that give an entry's row and its column.
var scipyArrays = map[string][2]string{"csr": {"indptr", "indices"}, "csc": {"indices", "indptr"}, "coo": {"row", "col"}}

// scipyMatrix is a sparse matrix in an .npz file.
type scipyMatrix struct {
	archive *npz.Archive
	budget  *tabular.Budget
	stored  int
}

func isSciPy(names []string) bool {
	return slices.Contains(names, "format") && slices.Contains(names, "data") && slices.Contains(names, "shape")
}

// openSciPy opens the matrix as the features, and returns the names of the arrays that are part of it.
func openSciPy(ctx context.Context, f *tabular.File, archive *npz.Archive) (own []string, err error) {
	m := &scipyMatrix{archive: archive, budget: f.Budget}
	format, err := m.array("format", 1)
	if err != nil {
		return nil, err
	}
	layout, err := format.Strings()
	if err != nil {
		return nil, err
	}
	indices, known := scipyArrays[layout[0]]
	if !known {
		return nil, fmt.Errorf("this SciPy matrix has the format %.20q, and not csr, csc or coo; save it with save_npz(file, X.tocsr())", layout[0])
	}
	shape, err := m.counts(ctx, "shape", 2, 1<<53)
	if err == nil {
		err = f.SetSize(int(shape[0]), int(shape[1]))
	}
	if err != nil {
		return nil, err
	}
	data, err := m.array("data", -1)
	if err != nil {
		return nil, err
	}
	m.stored = data.Len()
	f.ReadRows = func(ctx context.Context, _ tabular.Selection) (_ *tabular.Table, err error) {
		var e tabular.Entries
		if e.Row, err = m.index(ctx, indices[0], int(shape[0])); err != nil {
			return nil, err
		}
		if e.Column, err = m.index(ctx, indices[1], int(shape[1])); err != nil {
			return nil, err
		}
		if e.Values, err = data.Read(ctx); err != nil {
			return nil, err
		}
		return e.Table(f), nil
	}
	return []string{"format", "shape", "data", "_is_array", indices[0], indices[1]}, f.Budget.ReserveSparse(f.Samples, m.stored)
}

// array opens one that has that many values, or any number if that is negative.
func (m *scipyMatrix) array(name string, length int) (*npz.Array, error) {
	at := slices.Index(m.archive.Names, name)
	if at < 0 {
		return nil, tabular.Damaged(fmt.Errorf("the SciPy matrix lacks its array %s", name))
	}
	array, err := m.archive.Array(at)
	if err == nil && (len(array.Shape) > 1 || length >= 0 && array.Len() != length) {
		err = array.Fault(fmt.Errorf("its shape is %v, which does not suit the sparse matrix of two dimensions", array.Shape))
	}
	return array, err
}

// counts reads an array of whole numbers from 0 up to, but without, the bound.
func (m *scipyMatrix) counts(ctx context.Context, name string, length, bound int) ([]float64, error) {
	array, err := m.array(name, length)
	if err != nil {
		return nil, err
	}
	values, err := array.Read(ctx)
	for _, v := range values {
		if err == nil && (v < 0 || v >= float64(bound) || v != float64(int(v))) {
			return nil, tabular.Damaged(fmt.Errorf("array %s has %v, which is outside 0 to %d", name, v, bound-1))
		}
	}
	return values, err
}

// index returns each entry's place along an axis of that size. The array indptr gives them as runs.
func (m *scipyMatrix) index(ctx context.Context, name string, size int) ([]int32, error) {
	length, bound := m.stored, size
	if name == "indptr" {
		length, bound = size+1, m.stored+1
		if err := m.budget.Reserve(length); err != nil {
			return nil, err
		}
		defer m.budget.Release(length)
	}
	values, err := m.counts(ctx, name, length, bound)
	if err != nil {
		return nil, err
	}
	index := memory.Make[int32](m.stored)
	if name != "indptr" {
		for at, v := range values {
			index[at] = int32(v)
		}
		return index, nil
	}
	if values[0] != 0 || int(values[size]) != m.stored || !slices.IsSorted(values) {
		return nil, tabular.Damaged(errors.New("array indptr does not rise from 0 to the number of entries"))
	}
	for i := range size {
		for at := int(values[i]); at < int(values[i+1]); at++ {
			index[at] = int32(i)
		}
	}
	return index, nil
}
