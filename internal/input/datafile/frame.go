package datafile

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
	Columns []Column

	// Group, if not empty, names the column by which the rows will be divided. A copy
	// of the features puts each group's rows together, so that they need no second one.
	Group string
}

// frameBody reads a frame. Its columns are numbered as the file's are: those of X that have names, and then the others.
type frameBody struct {
	*Frame
	rows, width int       // width is X's
	sparse      *core.CSR // X, if it is sparse
	names       []string
	na          NA
	budget      *Budget
}

func (f *File) openFrame(frame *Frame) error {
	f.options.Transpose = false   // which is for files
	if f.options.Samples != nil { // whose rows may go by position
		inOrder := *frame
		inOrder.Group, frame = "", &inOrder
	}
	b := &frameBody{Frame: frame, na: f.options.NA, budget: f.budget}
	err := b.measure()
	if err == nil && b.width > 0 {
		b.sparse, err = nonzero.Compress(frame.X, core.NewCSR)
	}
	if err != nil {
		return err
	}
	for j, name := range frame.Names {
		f.Columns = append(f.Columns, cmp.Or(CleanText(name), "x"+strconv.Itoa(j+1)))
	}
	for _, column := range frame.Columns {
		f.Columns = append(f.Columns, CleanText(column.Name))
	}
	b.names, f.Positional, f.body = f.Columns, b.width > 0 && frame.Names == nil, b
	return nil
}

// measure finds the frame's size, and checks that all its parts agree.
func (b *frameBody) measure() error {
	if !valid.IsNil(b.X) {
		b.rows, b.width = b.X.Dims()
	} else if len(b.Columns) > 0 {
		b.rows = max(len(b.Columns[0].Values), len(b.Columns[0].Text))
	}
	switch {
	case b.rows == 0:
		return errors.New("it has no rows")
	case b.rows > MaxRows:
		return errRows
	case b.width > MaxColumns:
		return errColumns
	case b.Names != nil && len(b.Names) != b.width:
		return fmt.Errorf("it has %d names for the %d columns of its matrix", len(b.Names), b.width)
	}
	for _, column := range b.Columns {
		switch size := len(column.Values) + len(column.Text); {
		case CleanText(column.Name) == "":
			return errors.New("one of its columns has no name")
		case column.Values != nil && column.Text != nil:
			return &Error{Column: column.Name, Err: errors.New("it has both numbers and text")}
		case size != b.rows:
			return &Error{Column: column.Name, Err: fmt.Errorf("it has %d values for %d rows", size, b.rows)}
		}
	}
	return nil
}

func (b *frameBody) read(ctx context.Context, selection Selection) (*Table, error) {
	t := &Table{Places: numberRows(b.rows), Shape: b.Shape, Sparse: b.sparse != nil, shared: true}
	var groups []string
	for _, side := range selection.Side {
		column, err := b.side(side)
		if err != nil {
			return nil, err
		}
		if t.Side = append(t.Side, column); b.Group != "" && Fold(b.names[side.Column]) == Fold(b.Group) {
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
	t.Places = pick(t.Places, order)
	for s, column := range t.Side {
		t.Side[s].Values, t.Side[s].Text = pick(column.Values, order), pick(column.Text, order)
	}
	return t, features.copyTo(ctx, t, order)
}

// stored returns a column as the frame has it.
func (b *frameBody) stored(at int) Column {
	if at < len(b.Names) {
		return Column{Values: mat.Col(nil, at, b.X)}
	}
	return b.Columns[at-len(b.Names)]
}

// side returns a copy of a column, whose cells are read as a file's would be.
func (b *frameBody) side(side Side) (column Column, err error) {
	stored := b.stored(side.Column)
	column.Values = slices.Clone(stored.Values)
	for i, cell := range stored.Text {
		if err := column.add([]byte(cell), side, '.'); err != nil {
			return column, &Error{Place: Place{Row: int32(i + 1)}, Column: b.names[side.Column], Err: err}
		}
	}
	if side.Text {
		for _, value := range stored.Values {
			text := ""
			if !math.IsNaN(value) {
				text = strconv.FormatFloat(value, 'f', -1, 64)
			}
			column.Text = append(column.Text, text)
		}
	}
	return column, nil
}

// numbers returns a column that is a feature, without copying it unless it is text.
func (b *frameBody) numbers(at int) ([]float64, error) {
	stored := b.stored(at)
	for i, cell := range stored.Text {
		value, err := b.na.parse([]byte(cell), '.')
		if err != nil {
			return nil, &Error{Place: Place{Row: int32(i + 1)}, Column: b.names[at], Err: err}
		}
		stored.Values = append(stored.Values, value)
	}
	if stored.Text != nil {
		if i, letter := settleLetters(stored.Values, 1); i >= 0 {
			return nil, &Error{Place: Place{Row: int32(i + 1)}, Column: b.names[at], Err: letter}
		}
	}
	return stored.Values, nil
}

// orderByGroup lists the rows group by group, with the groups in order of appearance.
func orderByGroup(groups []string, rows int) []int {
	order := make([]int, rows)
	for i := range order {
		order[i] = i
	}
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
