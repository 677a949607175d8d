package datafile

import (
	"bytes"
	"slices"
)

// isSpaced reports whether the cells of text that starts so are separated by spaces, as R's write.table
// has them. Its header then has no other delimiter outside quotes. Unless that starts with a quoted
// name, most rows must also have a number among as many cells as the header, or one more.
func isSpaced(start []byte, newline byte, expect string) bool {
	lines := bytes.SplitN(start, []byte{newline}, sampleRecords)
	const mostTitles = 5
	if last := len(lines) - 1; last == sampleRecords-1 || last > 0 && len(start) >= textBuffer-len(byteOrderMark) { // that line is cut off
		if len(lines[last]) > textBuffer/2 && last < sampleRecords-1 && hasBareDelimiter(lines[last]) && !bytes.Contains(lines[0], []byte(`" "`)) {
			return false // it may be a long header below titles
		}
		lines = lines[:last]
	}
	var rows [][][]byte
	header, width, named := []byte(nil), 0, false
	for _, line := range lines {
		if line = bytes.TrimSpace(line); len(line) == 0 {
			continue
		}
		for _, delimiter := range []byte(delimiters) {
			if cells, _ := splitCells(line, delimiter); len(cells) > 1 && hasName(cells, expect) {
				return false
			}
		}
		if hasName([][]byte{bytes.Trim(line, `"`)}, expect) && bytes.IndexByte(line, ' ') >= 0 {
			return false // it has one column, whose name has a space
		}
		if cells, _ := splitCells(line, ' '); line[0] != '#' {
			rows = append(rows, cells)
			isHeader := hasName(cells, expect) && !slices.ContainsFunc(cells, isEitherNumber) && len(rows) <= mostTitles
			if header == nil || !named && (isHeader || width <= len(cells)/2 && width != len(cells)-1) { // what came before was a title
				header, width, rows, named = line, len(cells), nil, isHeader
			}
		}
	}
	if header == nil || hasBareDelimiter(header) {
		return false
	}
	if header[0] == '"' && width > 1 {
		return true
	}
	fitting := 0
	for _, cells := range rows {
		if len(cells) >= max(width, 2) && len(cells) <= width+1 && (slices.ContainsFunc(cells, isEitherNumber) || header[0] == '"') {
			fitting++
		}
	}
	return 2*fitting > len(rows) || len(rows) == 0 && width > 1
}

// hasBareDelimiter reports whether a line has a delimiter other than a space outside quotes.
func hasBareDelimiter(line []byte) bool {
	for i, piece := range bytes.Split(bytes.ReplaceAll(line, []byte(`\"`), nil), []byte{'"'}) {
		if i%2 == 0 && bytes.ContainsAny(piece, delimiters) {
			return true
		}
	}
	return false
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
