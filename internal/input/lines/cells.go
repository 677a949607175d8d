package lines

import (
	"bytes"
	"errors"
)

var errAfterQuote = errors.New(`text follows a closing quote; write a quote inside a cell as ""`)

// CutCell returns the first cell of a record without its quotes, and the rest of
// the record from the delimiter on. The rest is empty after the last cell.
func CutCell(text []byte, delimiter byte) (cell, rest []byte, err error) {
	if delimiter == ' ' {
		return cutSpacedCell(text)
	}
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
		end += skip
		if end+1 == len(inner) || inner[end+1] != '"' {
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

// cutSpacedCell is cutCell for cells that are separated by one or more spaces. A quote
// in a quoted cell is doubled, or follows a backslash as R writes it.
func cutSpacedCell(text []byte) (cell, rest []byte, err error) {
	text = bytes.TrimLeft(text, " ")
	end := bytes.IndexByte(text, ' ')
	if end < 0 {
		end = len(text)
	}
	cell = text[:end]
	if bytes.HasPrefix(text, []byte{'"'}) {
		for cell, end = []byte{}, 1; ; end++ {
			if end == len(text) {
				return nil, nil, errOpenQuote
			}
			if bytes.HasPrefix(text[end:], []byte(`\"`)) || bytes.HasPrefix(text[end:], []byte(`""`)) {
				end++
			} else if text[end] == '"' {
				break
			}
			cell = append(cell, text[end])
		}
		end++
	}
	switch rest = text[end:]; {
	case len(bytes.TrimLeft(rest, " ")) == 0:
		return cell, nil, nil
	case rest[0] != ' ':
		return nil, nil, errAfterQuote
	}
	return cell, rest, nil
}

// SplitCells returns a record's cells, as far as it is well formed.
func SplitCells(text []byte, delimiter byte) ([][]byte, error) {
	var cells [][]byte
	for {
		cell, rest, err := CutCell(text, delimiter)
		if err != nil {
			return cells, err
		}
		cells = append(cells, cell)
		if len(rest) == 0 {
			return cells, nil
		}
		text = rest[1:]
	}
}

// SkipBlanks returns text without the spaces and tabs at its start.
func SkipBlanks(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\t') {
		text = text[1:]
	}
	return text
}

// CutWord cuts text at its first space or tab.
func CutWord(text []byte) (word, rest []byte) {
	end := 0
	for end < len(text) && text[end] != ' ' && text[end] != '\t' {
		end++
	}
	return text[:end], text[end:]
}
