package delimited

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/tabular"
)

// textRows holds the rows of a transposed text file unparsed, since only the selection says which of them are numbers.
type textRows struct {
	*reader
	rows []lines.Record
	held int64
}

// holdRows reads the rows, whose features are the samples. The table has only their places and the side column, if there is one.
func (b *reader) holdRows(ctx context.Context, selection tabular.Selection) (tabular.FeatureRows, *tabular.Table, error) {
	const perRow = 160 // bytes, for its record, its name and its place among the columns
	b.choose(tabular.Selection{Features: selection.Features})
	r, names := &textRows{reader: b}, &tabular.Table{}
	if selection.Side != nil {
		names.Side = make([]tabular.Column, 1)
	}
	var (
		count int32
		next  lines.Batch
		err   error
	)
	for err == nil && count <= tabular.MaxColumns {
		if err = next.Read(b.records, b, &count); err != nil && !errors.Is(err, io.EOF) {
			return nil, nil, err
		}
		size := int64(0)
		for _, row := range next.Records {
			row.Text = slices.Clone(row.Text)
			r.rows, names.Places, size = append(r.rows, row), append(names.Places, row.Place), size+int64(cap(row.Text))
			for _, side := range selection.Side {
				cell, err := cellAt(row.Text, b.sample.delimiter, b.cellOf[side.Column])
				if err == nil {
					err = names.Side[0].Add(cell, side, b.mark)
				}
				if err != nil {
					return nil, nil, &tabular.Error{Place: row.Place, Err: err}
				}
			}
		}
		r.held += size
		if err := errors.Join(ctx.Err(), b.file.Budget.ReserveBytes(size+perRow*int64(len(next.Records)))); err != nil {
			return nil, nil, err
		}
	}
	b.warn(names)
	return r, names, nil
}

// cellAt returns cell j of a record, which is empty if there are fewer.
func cellAt(text []byte, delimiter byte, j int) ([]byte, error) {
	cell, rest, err := lines.CutCell(text, delimiter)
	for ; j > 0 && err == nil; j-- {
		cell, rest, err = lines.CutCell(rest[min(1, len(rest)):], delimiter)
	}
	return cell, err
}

func (r *textRows) Values(row int, dst []float64) (sample string, err error) {
	return r.parseWholeRow(r.rows[row].Text, dst, nil)
}

func (r *textRows) Side(row int, side tabular.Side) (column tabular.Column, sample string, err error) {
	if err := r.checkWidth(r.rows[row].Text); err != nil {
		return column, "", err
	}
	cells, _ := lines.SplitCells(r.rows[row].Text, r.sample.delimiter) // which checkWidth has done too
	for _, at := range r.selection.Features {
		if err := column.Add(cells[r.cellOf[at]], side, r.mark); err != nil {
			return column, r.fields[r.cellOf[at]].name, err
		}
	}
	return column, "", nil
}

func (r *textRows) Release() {
	r.file.Budget.ReleaseBytes(r.held)
	r.rows, r.held = nil, 0
}
