package xlsx

import (
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/kindred/kindred/internal/input/tabular"
)

// The size of Excel's grid.
const (
	sheetRowLimit    = 1 << 20
	sheetColumnLimit = 1 << 14
)

// eachRow gives visit the cells of every row from the first, without the empty ones at
// its end. Numbers are as stored, and dates, durations and logical values are text.
func (b *workbook) eachRow(ctx context.Context, s sheet, visit func(cells []string) error) error {
	var (
		row     int
		stopped error // from visit, which does not mean that the file is damaged
	)
	err := b.parts.walk(ctx, s.part, func(decoder *xml.Decoder, element xml.StartElement) error {
		if element.Name.Local == "c" {
			return errors.New("a cell is outside any row")
		}
		// The anchors of drawings have elements that are named row too.
		if element.Name.Local == "from" || element.Name.Local == "to" {
			return decoder.Skip()
		}
		if element.Name.Local != "row" {
			return nil
		}
		last := row
		if err := advance(&row, element, sheetRowLimit, strconv.Atoi); err != nil {
			return err
		}
		cells, err := b.readRow(decoder)
		if err != nil {
			return err
		}
		for absent := last + 1; absent < row && stopped == nil; absent++ {
			stopped = visit(nil)
		}
		if stopped == nil {
			stopped = visit(cells)
		}
		return stopped
	})
	if err == nil || stopped != nil || ctx.Err() != nil {
		return err
	}
	return &tabular.Error{Place: tabular.Place{Line: int32(row)}, Err: tabular.Damaged(err)}
}

// readRow reads up to the end of the row that has just started.
func (b *workbook) readRow(decoder *xml.Decoder) (cells []string, err error) {
	for column := 0; ; {
		token, err := decoder.Token()
		if _, isEnd := token.(xml.EndElement); isEnd || err != nil {
			return cells, err
		}
		element, isStart := token.(xml.StartElement)
		if !isStart {
			continue
		}
		content, err := readContent(decoder)
		if err != nil {
			return nil, err
		}
		if element.Name.Local != "c" {
			continue
		}
		if err := advance(&column, element, sheetColumnLimit, columnNumber); err != nil {
			return nil, err
		}
		text, err := b.cellText(element, content)
		if err != nil {
			return nil, err
		}
		if text != "" || content.formula { // a formula without a result is a missing value
			cells = append(append(cells, make([]string, column-1-len(cells))...), text)
		}
	}
}

// advance moves *at to the place that a row or cell states, or else to the next.
func advance(at *int, element xml.StartElement, limit int, parse func(string) (int, error)) (err error) {
	next := *at + 1
	if stated := attribute(element, "r"); stated != "" {
		if next, err = parse(stated); err != nil {
			return err
		}
	}
	if next <= *at || next > limit {
		return fmt.Errorf("a row or cell is out of order, or beyond the limit of %d", limit)
	}
	*at = next
	return nil
}

// columnNumber returns 28 for the cell AB7.
func columnNumber(cell string) (column int, err error) {
	for _, letter := range strings.ToUpper(strings.Trim(cell, "$0123456789")) {
		if letter < 'A' || letter > 'Z' || column > sheetColumnLimit {
			return 0, fmt.Errorf("%.20q is not the name of a cell", cell)
		}
		column = 26*column + int(letter-'A') + 1
	}
	return column, nil
}

// cellContent is what a cell or a shared string holds.
type cellContent struct {
	value   string // of <v>
	text    string // of every <t>
	formula bool
}

// readContent reads up to the end of the element that has just started.
func readContent(decoder *xml.Decoder) (content cellContent, err error) {
	var value, text []byte
	for depth, within := 1, ""; depth > 0 && err == nil; {
		var token xml.Token
		token, err = decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			depth, within = depth+1, token.Name.Local
			switch within {
			case "f":
				content.formula = true
			case "rPh", "extLst": // a guide to pronunciation, and other programs' data
				depth, err = depth-1, decoder.Skip()
			case "c", "row":
				err = errors.New("a row or cell is inside another element")
			}
		case xml.EndElement:
			depth, within = depth-1, ""
		case xml.CharData:
			switch within {
			case "v":
				value = append(value, token...)
			case "t":
				text = append(text, token...)
			}
		}
	}
	content.value, content.text = string(value), string(text)
	return content, err
}

func (b *workbook) cellText(cell xml.StartElement, content cellContent) (string, error) {
	kind, value := attribute(cell, "t"), strings.TrimSpace(content.value)
	switch {
	case value == "" || kind == "inlineStr" || kind == "str":
		return unescapeText(cmp.Or(content.text, content.value)), nil
	case kind == "s":
		at, err := strconv.Atoi(value)
		if err != nil || at < 0 || at >= len(b.shared) {
			return "", fmt.Errorf("the workbook has no shared string %.20q", value)
		}
		return b.shared[at], nil
	case kind == "b" && isTrue(value):
		return "TRUE", nil
	case kind == "b" && (value == "0" || strings.EqualFold(value, "false")):
		return "FALSE", nil
	}
	return b.numberText(value, attribute(cell, "s")), nil
}

// escapedRune matches the way to write a character that XML forbids.
var escapedRune = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescapeText(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedRune.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}
