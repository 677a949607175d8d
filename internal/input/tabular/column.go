package tabular

import (
	"errors"
	"strconv"

	"github.com/kindred/kindred/internal/input/celltext"
)

// Column is a column that is not a feature.
type Column struct {
	Name   string
	Values []float64 // NaN where the cell is missing or is not a number
	Text   []string  // nil unless Side.Text asked for it

	// Doubt, if not empty, says that the text may be garbled, and what to do.
	Doubt string
}

// Add appends a cell to a side column.
func (c *Column) Add(cell []byte, side Side, mark byte) error {
	value, ok := celltext.Parse(cell, mark)
	c.Values = append(c.Values, value)
	if !ok && c.Doubt == "" {
		c.Doubt = celltext.EncodingDoubt(cell)
	}
	switch {
	case side.Verbatim:
		c.Text = append(c.Text, celltext.Decode(string(cell)))
	case side.Text:
		c.Text = append(c.Text, celltext.Clean(string(cell)))
	case !ok:
		var err error
		if c.Values[len(c.Values)-1], err = side.na.Parse(cell, mark); err != nil {
			return errors.New(celltext.AdviseNA(err).Error()) // this is no TextError, whose other remedies are for features
		}
	}
	return nil
}

// TextColumn returns a column of labels with these cells.
func TextColumn(cells []string) Column {
	column, _ := ColumnOf(cells, Side{Text: true}) // any cell is text
	return column
}

// ColumnOf returns a side column with these cells.
func ColumnOf(cells []string, side Side) (column Column, err error) {
	for _, cell := range cells {
		if err := column.Add([]byte(cell), side, '.'); err != nil {
			return column, err
		}
	}
	return column, nil
}

// NumberColumn returns a side column with these values, which it keeps.
func NumberColumn(values []float64, side Side) Column {
	column := Column{Values: values}
	if side.Text {
		for _, value := range values {
			column.Text = append(column.Text, strconv.FormatFloat(value, 'f', -1, 64))
		}
	}
	return column
}

// SettleSide settles the T and F in side column s, which has that name.
func (t *Table) SettleSide(s int, name string) error {
	if i, letter := celltext.SettleLetters(t.Side[s].Values, 1); i >= 0 {
		return t.Locate(&Error{Column: name, Err: errors.New(letter.Error())}, i) // no TextError, whose remedies are for features
	}
	return nil
}
