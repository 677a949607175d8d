package datafile

import (
	"bytes"
	"errors"
)

var (
	errOpenQuote  = errors.New("a quote is opened and never closed")
	errSpaces     = errors.New("the cells are separated by spaces; use commas or tabs, as R's write.csv does")
	errAfterQuote = errors.New(`text follows a closing quote; write a quote inside a cell as ""`)
)

// cutCell returns the first cell of a record without its quotes, and the rest of
// the record from the delimiter on. The rest is empty after the last cell.
func cutCell(text []byte, delimiter byte) (cell, rest []byte, err error) {
	inner, quoted := bytes.CutPrefix(bytes.TrimLeft(text, " "), []byte{'"'})
	if !quoted {
		end := bytes.IndexByte(text, delimiter)
		if end < 0 {
			end = len(text)
		}
		return bytes.Trim(text[:end], " "), text[end:], nil
	}
	end, escapes := 0, false
	for {
		skip := bytes.IndexByte(inner[end:], '"')
		if skip < 0 {
			return nil, nil, errOpenQuote
		}
		if end += skip; end+1 == len(inner) || inner[end+1] != '"' {
			break
		}
		end, escapes = end+2, true
	}
	cell, rest = inner[:end], bytes.TrimLeft(inner[end+1:], " ")
	if len(rest) > 0 && rest[0] != delimiter {
		return nil, nil, errAfterQuote
	}
	if escapes {
		cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	}
	return cell, rest, nil
}

// splitCells returns a record's cells, as far as it is well formed.
func splitCells(text []byte, delimiter byte) ([][]byte, error) {
	var cells [][]byte
	for {
		cell, rest, err := cutCell(text, delimiter)
		if err != nil {
			return cells, err
		}
		if cells = append(cells, cell); len(rest) == 0 {
			return cells, nil
		}
		text = rest[1:]
	}
}

// allEmpty reports whether text has nothing but delimiters and padding.
func allEmpty(text []byte, delimiter byte) bool {
	for _, c := range text {
		if c != delimiter && c != ' ' && c != '\t' {
			return false
		}
	}
	return true
}
