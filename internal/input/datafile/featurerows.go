package datafile

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
)

// textRows holds the rows of a transposed text file unparsed, since only the selection says which of them are numbers.
type textRows struct {
	*csvBody
	rows []record
	held int64
}

// holdRows reads the rows, whose features are the samples. The table has only their places and the side column, if there is one.
func (b *csvBody) holdRows(ctx context.Context, selection Selection) (featureRows, *Table, error) {
	const perRow = 160 // bytes, for its record, its name and its place among the columns
	b.choose(Selection{Features: selection.Features, na: selection.na})
	r, names := &textRows{csvBody: b}, &Table{}
	if selection.Side != nil {
		names.Side = make([]Column, 1)
	}
	var (
		count int32
		next  batch
		err   error
	)
	for err == nil && count <= MaxColumns {
		if err = next.read(b.records, b, &count); err != nil && !errors.Is(err, io.EOF) {
			return nil, nil, err
		}
		size := int64(0)
		for _, row := range next.records {
			row.text = slices.Clone(row.text)
			r.rows, names.Places, size = append(r.rows, row), append(names.Places, row.place), size+int64(cap(row.text))
			for _, side := range selection.Side {
				cell, err := cellAt(row.text, b.sample.delimiter, b.cellOf[side.Column])
				if err == nil {
					err = names.Side[0].add(cell, side, b.mark)
				}
				if err != nil {
					return nil, nil, &Error{Place: row.place, Err: err}
				}
			}
		}
		r.held += size
		if err := errors.Join(ctx.Err(), b.budget.reserveBytes(size+perRow*int64(len(next.records)))); err != nil {
			return nil, nil, err
		}
	}
	b.warn(names)
	return r, names, nil
}

// cellAt returns cell j of a record, which is empty if there are fewer.
func cellAt(text []byte, delimiter byte, j int) (cell []byte, err error) {
	for ; ; j-- {
		if cell, text, err = cutCell(text, delimiter); j == 0 || err != nil {
			return cell, err
		}
		if len(text) == 0 {
			return nil, nil
		}
		text = text[1:]
	}
}

func (r *textRows) values(row int, dst []float64) (sample string, err error) {
	return r.parseWholeRow(r.rows[row].text, dst, nil)
}

func (r *textRows) side(row int, side Side) (column Column, sample string, err error) {
	if err := r.checkWidth(r.rows[row].text); err != nil {
		return column, "", err
	}
	cells, _ := splitCells(r.rows[row].text, r.sample.delimiter) // which checkWidth has done too
	for _, at := range r.selection.Features {
		if err := column.add(cells[r.cellOf[at]], side, r.mark); err != nil {
			return column, r.fields[r.cellOf[at]].name, err
		}
	}
	return column, "", nil
}

func (r *textRows) release() {
	r.budget.releaseBytes(r.held)
	r.rows, r.held = nil, 0
}

// tableRows holds the rows of a transposed file whose columns have types, so that all its samples are numbers.
type tableRows struct {
	table  *Table
	budget *Budget
}

func (r *tableRows) values(row int, dst []float64) (sample string, err error) {
	copy(dst, r.table.Row(row).Values)
	return "", nil
}

func (r *tableRows) side(row int, side Side) (column Column, sample string, err error) {
	column.Values = slices.Clone(r.table.Row(row).Values)
	for i, value := range column.Values {
		if side.Text && isLetter(value) {
			column.Values[i], column.Text = math.NaN(), append(column.Text, letterOf(value))
		} else if side.Text {
			column.Text = append(column.Text, strconv.FormatFloat(value, 'f', -1, 64))
		}
	}
	return column, "", nil
}

func (r *tableRows) release() {
	r.budget.release(r.table.Stored())
	r.table = nil
}
