package datafile

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/npz"
	"github.com/kindred/kindred/internal/sys/memory"
)

// scipyArrays has, for each layout that scipy.sparse.save_npz writes and that is read, the
// arrays that give an entry's row and its column.
var scipyArrays = map[string][2]string{"csr": {"indptr", "indices"}, "csc": {"indices", "indptr"}, "coo": {"row", "col"}}

// scipyMatrix is a sparse matrix in an .npz file.
type scipyMatrix struct {
	archive       *npz.Archive
	budget        *Budget
	transpose     bool
	indices       [2]string
	rows, columns int
	stored        int
}

func isSciPy(names []string) bool {
	return slices.Contains(names, "format") && slices.Contains(names, "data") && slices.Contains(names, "shape")
}

// openSciPy returns what reads the matrix, and the names of the arrays that are part of it.
func (f *File) openSciPy(ctx context.Context, archive *npz.Archive) (read matrixReader, own []string, err error) {
	m := &scipyMatrix{archive: archive, budget: f.budget, transpose: f.options.Transpose}
	format, err := m.array("format", 1)
	if err != nil {
		return nil, nil, err
	}
	layout, err := format.Strings()
	if err != nil {
		return nil, nil, fmt.Errorf("array format: %w", err)
	}
	var known bool
	if m.indices, known = scipyArrays[layout[0]]; !known {
		return nil, nil, fmt.Errorf("this SciPy matrix has the format %.20q, and not csr, csc or coo; save it with save_npz(file, X.tocsr())", layout[0])
	}
	shape, err := m.counts(ctx, "shape", 2, 1<<53)
	if err != nil {
		return nil, nil, err
	}
	m.rows, m.columns = int(shape[0]), int(shape[1])
	if err := f.setSize(m.rows, m.columns); err != nil {
		return nil, nil, err
	}
	data, err := m.array("data", -1)
	if err != nil {
		return nil, nil, err
	}
	m.stored = data.Len()
	return m.read, []string{"format", "shape", "data", "_is_array", m.indices[0], m.indices[1]}, f.budget.reserveSparse(f.samples, m.stored)
}

// array opens one that has that many values, or any number if that is negative.
func (m *scipyMatrix) array(name string, length int) (*npz.Array, error) {
	at := slices.Index(m.archive.Names, name)
	if at < 0 {
		return nil, readFailure(fmt.Errorf("the SciPy matrix lacks its array %s", name))
	}
	array, err := m.archive.Array(at)
	if err == nil && (len(array.Shape) > 1 || length >= 0 && array.Len() != length) {
		err = fmt.Errorf("its shape is %v, which does not suit the sparse matrix of two dimensions", array.Shape)
	}
	if err != nil {
		return nil, fmt.Errorf("array %s: %w", name, err)
	}
	return array, nil
}

func (m *scipyMatrix) numbers(ctx context.Context, name string, length int) ([]float64, error) {
	array, err := m.array(name, length)
	if err != nil {
		return nil, err
	}
	values, err := array.Read(ctx)
	if err != nil {
		return nil, fmt.Errorf("array %s: %w", name, err)
	}
	return values, nil
}

// counts reads an array of whole numbers from 0 up to, but without, the bound.
func (m *scipyMatrix) counts(ctx context.Context, name string, length, bound int) ([]float64, error) {
	values, err := m.numbers(ctx, name, length)
	for _, v := range values {
		if v < 0 || v >= float64(bound) || v != float64(int(v)) {
			return nil, readFailure(fmt.Errorf("array %s has %v, which is outside 0 to %d", name, v, bound-1))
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
		defer m.budget.release(length)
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
		return nil, readFailure(errors.New("array indptr does not rise from 0 to the number of entries"))
	}
	for i := range size {
		for at := int(values[i]); at < int(values[i+1]); at++ {
			index[at] = int32(i)
		}
	}
	return index, nil
}

func (m *scipyMatrix) read(ctx context.Context) (_ *Table, err error) {
	var e entries
	if e.row, err = m.index(ctx, m.indices[0], m.rows); err != nil {
		return nil, err
	}
	if e.column, err = m.index(ctx, m.indices[1], m.columns); err != nil {
		return nil, err
	}
	if e.values, err = m.numbers(ctx, "data", m.stored); err != nil {
		return nil, err
	}
	return e.table(m.rows, m.columns, m.transpose, m.budget), nil
}
