package delimited

import (
	"bytes"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/tabular"
)

// isSpaced reports whether the cells of text that starts so are separated by spaces, as R's write.table
// has them. Its header then has no other delimiter outside quotes. Unless that starts with a quoted
// name, most rows must also have a number among as many cells as the header, or one more.
func isSpaced(start []byte, newline byte, expect string) bool {
	texts := bytes.SplitN(start, []byte{newline}, tabular.SampleRows)
	const mostTitles = 5
	if last := len(texts) - 1; last == tabular.SampleRows-1 || last > 0 && len(start) >= lines.BufferBytes-len(lines.ByteOrderMark) { // that line is cut off
		if len(texts[last]) > lines.BufferBytes/2 && last < tabular.SampleRows-1 && hasBareDelimiter(texts[last]) && !bytes.Contains(texts[0], []byte(`" "`)) {
			return false // it may be a long header below titles
		}
		texts = texts[:last]
	}
	var rows [][][]byte
	header, width, named := []byte(nil), 0, false
	for _, line := range texts {
		if line = bytes.TrimSpace(line); len(line) == 0 {
			continue
		}
		for _, delimiter := range []byte(delimiters) {
			if cells, _ := lines.SplitCells(line, delimiter); len(cells) > 1 && hasName(cells, expect) {
				return false
			}
		}
		if hasName([][]byte{bytes.Trim(line, `"`)}, expect) && bytes.IndexByte(line, ' ') >= 0 {
			return false // it has one column, whose name has a space
		}
		if cells, _ := lines.SplitCells(line, ' '); line[0] != '#' {
			rows = append(rows, cells)
			isHeader := hasName(cells, expect) && !slices.ContainsFunc(cells, celltext.IsEitherNumber) && len(rows) <= mostTitles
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
		if len(cells) >= max(width, 2) && len(cells) <= width+1 && (slices.ContainsFunc(cells, celltext.IsEitherNumber) || header[0] == '"') {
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
