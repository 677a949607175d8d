package delimited

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/tabular"
)

func (b *reader) IsRow(text []byte) bool {
	if b.sample.isFiller(text) {
		if allEmpty(text, b.sample.delimiter) {
			b.emptyRows++
		}
		return false
	}
	label, _, _ := lines.CutCell(text, b.sample.delimiter) // parsing the row reports a fault
	b.lastIsTotal = slices.ContainsFunc(totalLabels, func(total []byte) bool {
		return len(label) == len(total) && bytes.EqualFold(label, total)
	})
	return true
}

var totalLabels = bytes.Split([]byte("total,totals,grand total,sum,mean,average"), []byte{','})

func (b *reader) Parse(records []lines.Record) (*tabular.Table, error) {
	width := len(b.selection.Features)
	room := 0 // a row cannot have more cells than bytes, whatever the header says
	for _, r := range records {
		room += min(width, len(r.Text)+1)
	}
	t := lines.NewBatchTable(records, b.selection.Side, room)
	t.Width = width
	for _, r := range records {
		start := len(t.Values)
		t.Values = slices.Grow(t.Values, width)[:start+width]
		if column, err := b.parseWholeRow(r.Text, t.Values[start:], t.Side); err != nil {
			return nil, &tabular.Error{Place: r.Place, Column: column, Err: err}
		}
	}
	return t, nil
}

// parseWholeRow is parseRow, but for its errors. A cell too many or too few shifts the others, and is then the real fault.
func (b *reader) parseWholeRow(text []byte, row []float64, side []tabular.Column) (column string, err error) {
	if column, err = b.parseRow(text, row, side); err != nil {
		if ragged := b.checkWidth(text); ragged != nil {
			return "", ragged
		}
	}
	return column, err
}

// parseRow fills row and appends to side. With an error it names the column at fault.
func (b *reader) parseRow(text []byte, row []float64, side []tabular.Column) (column string, err error) {
	delimiter, rest := b.sample.delimiter, text
	if delimiter == ' ' {
		rest = bytes.TrimRight(rest, " ")
	}
	for j := range b.fields {
		f := &b.fields[j]
		if j > 0 {
			if len(rest) == 0 {
				return "", b.checkWidth(text)
			}
			rest = rest[1:]
		}
		// Most cells are bare numbers, whose end is found by reading them.
		if f.use == asFeature && !f.verbatim && b.mark != delimiter {
			if value, used := celltext.ScanNumber(rest, b.mark); used > 0 && (used == len(rest) || rest[used] == delimiter) {
				row[f.slot], rest = value, rest[used:]
				continue
			}
		}
		var cell []byte
		if cell, rest, err = lines.CutCell(rest, delimiter); err == nil {
			err = b.store(j, cell, row, side)
		}
		if err != nil {
			return f.name, err
		}
	}
	if len(rest) > 0 {
		return "", b.checkWidth(text)
	}
	return "", nil
}

// store puts cell j of a row where its field says.
func (b *reader) store(j int, cell []byte, row []float64, side []tabular.Column) error {
	f := b.fields[j]
	if f.verbatim {
		if err := side[b.verbatim].Add(cell, b.selection.Side[b.verbatim], b.mark); err != nil {
			return err
		}
	}
	switch f.use {
	case asFeature:
		var err error
		row[f.slot], err = b.file.Options.NA.Parse(cell, b.mark)
		return err
	case asSide:
		return side[f.slot].Add(cell, b.selection.Side[f.slot], b.mark)
	case unnamed:
		if len(cell) > 0 {
			return fmt.Errorf("column %d has values, but no name in the header", j+1)
		}
	case skipped:
	}
	return nil
}

// checkWidth returns an error unless a record has a cell for each field, but for
// unnamed fields at the end.
func (b *reader) checkWidth(text []byte) error {
	cells, err := lines.SplitCells(text, b.sample.delimiter)
	if err != nil {
		return err
	}
	if len(cells) > len(b.fields) || slices.ContainsFunc(b.fields[len(cells):], func(f field) bool { return f.use != unnamed }) {
		return fmt.Errorf("the header has %d cells, but this row has %d", len(b.fields), len(cells))
	}
	return nil
}
