// Package frame reads a table in memory as if it were a file.
package frame

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/nonzero"
	"github.com/kindred/kindred/internal/sys/valid"
)

// Frame is a table in memory that stands for a file. Reading never changes it.
type Frame struct {
	// X, which may be nil, has the first columns. Without Names they are positional features.
	X     mat.Matrix
	Names []string
	Shape []int // of a row of X that is a matrix

	// Columns follow those of X. Each has Values or Text.
	Columns []tabular.Column

	// Group, if not empty, names the column by which the rows will be divided. A copy
	// of the features puts each group's rows together, so that they need no second one.
	Group string
}

// reader reads a frame. Its columns are numbered as the file's are: those of X that have names, and then the others.
type reader struct {
	Frame
	rows, width int       // width is X's
	sparse      *core.CSR // X, if it is sparse
	names       []string
	na          celltext.NA
	budget      *tabular.Budget
}

// Open opens a frame. Its rows stay in order if a table of samples is to be joined to them, as that may go by position.
func Open(f *tabular.File, frame Frame, inOrder bool) error {
	f.Options.Transpose = false // which is for files
	if inOrder {
		frame.Group = ""
	}
	b := &reader{Frame: frame, na: f.Options.NA, budget: f.Budget}
	err := b.measure()
	if err == nil && b.width > 0 {
		b.sparse, err = nonzero.Compress(frame.X, core.NewCSR)
	}
	if err != nil {
		return err
	}
	for j, name := range frame.Names {
		f.Columns = append(f.Columns, cmp.Or(celltext.Clean(name), "x"+strconv.Itoa(j+1)))
	}
	for _, column := range frame.Columns {
		f.Columns = append(f.Columns, celltext.Clean(column.Name))
	}
	b.names, f.Positional, f.ReadRows, f.Peek = f.Columns, b.width > 0 && frame.Names == nil, b.read, b.peek
	return nil
}

// measure finds the frame's size, and checks that all its parts agree.
func (b *reader) measure() error {
	if !valid.IsNil(b.X) {
		b.rows, b.width = b.X.Dims()
	} else if len(b.Columns) > 0 {
		b.rows = max(len(b.Columns[0].Values), len(b.Columns[0].Text))
	}
	switch {
	case b.rows == 0:
		return errors.New("it has no rows")
	case b.rows > tabular.MaxRows:
		return tabular.ErrRows
	case b.width > tabular.MaxColumns:
		return tabular.ErrColumns
	case b.Names != nil && len(b.Names) != b.width:
		return fmt.Errorf("it has %d names for the %d columns of its matrix", len(b.Names), b.width)
	}
	for _, column := range b.Columns {
		switch size := len(column.Values) + len(column.Text); {
		case celltext.Clean(column.Name) == "":
			return errors.New("one of its columns has no name")
		case column.Values != nil && column.Text != nil:
			return &tabular.Error{Column: column.Name, Err: errors.New("it has both numbers and text")}
		case size != b.rows:
			return &tabular.Error{Column: column.Name, Err: fmt.Errorf("it has %d values for %d rows", size, b.rows)}
		}
	}
	return nil
}

func (b *reader) read(ctx context.Context, selection tabular.Selection) (*tabular.Table, error) {
	t := &tabular.Table{Places: tabular.NumberRows(b.rows), Shape: b.Shape, Sparse: b.sparse != nil, Shared: true}
	var groups []string
	for _, side := range selection.Side {
		column, err := b.side(side)
		if err != nil {
			return nil, err
		}
		if t.Side = append(t.Side, column); b.Group != "" && celltext.Fold(b.names[side.Column]) == celltext.Fold(b.Group) {
			groups = column.Text
		}
	}
	features, err := b.features(selection.Features)
	if err != nil {
		return nil, err
	}
	t.Width = features.width
	if features.lend(t) {
		return t, nil
	}
	order := orderByGroup(groups, b.rows)
	t.Places = tabular.Pick(t.Places, order)
	for s, column := range t.Side {
		t.Side[s].Values, t.Side[s].Text = tabular.Pick(column.Values, order), tabular.Pick(column.Text, order)
	}
	return t, features.copyTo(ctx, t, order)
}

// stored returns a column as the frame has it.
func (b *reader) stored(at int) tabular.Column {
	if at < len(b.Names) {
		return tabular.Column{Values: mat.Col(nil, at, b.X)}
	}
	return b.Columns[at-len(b.Names)]
}

// side returns a copy of a column, whose cells are read as a file's would be.
func (b *reader) side(side tabular.Side) (column tabular.Column, err error) {
	stored := b.stored(side.Column)
	column = tabular.NumberColumn(slices.Clone(stored.Values), side)
	for i := range column.Text {
		if math.IsNaN(column.Values[i]) {
			column.Text[i] = ""
		}
	}
	for i, cell := range stored.Text {
		if err := column.Add([]byte(cell), side, '.'); err != nil {
			return column, &tabular.Error{Place: tabular.Place{Row: int32(i + 1)}, Column: b.names[side.Column], Err: err}
		}
	}
	return column, nil
}

// numbers returns a column that is a feature, without copying it unless it is text.
func (b *reader) numbers(at int) ([]float64, error) {
	stored := b.stored(at)
	for i, cell := range stored.Text {
		value, err := b.na.Parse([]byte(cell), '.')
		if err != nil {
			return nil, &tabular.Error{Place: tabular.Place{Row: int32(i + 1)}, Column: b.names[at], Err: err}
		}
		stored.Values = append(stored.Values, value)
	}
	if stored.Text != nil {
		if i, letter := celltext.SettleLetters(stored.Values, 1); i >= 0 {
			return nil, &tabular.Error{Place: tabular.Place{Row: int32(i + 1)}, Column: b.names[at], Err: letter}
		}
	}
	return stored.Values, nil
}

// orderByGroup lists the rows group by group, with the groups in order of appearance.
func orderByGroup(groups []string, rows int) []int {
	order := counting(rows)
	first, rank := map[string]int{}, make([]int, rows)
	for i, group := range groups {
		if _, seen := first[group]; !seen {
			first[group] = i
		}
		rank[i] = first[group]
	}
	slices.SortStableFunc(order, func(a, b int) int { return rank[a] - rank[b] })
	return order
}

func (b *reader) peek(_ context.Context, column int) []string {
	read, _ := b.side(tabular.Side{Column: column, Text: true})
	return read.Text
}

// counting returns 0 to n − 1.
func counting(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
