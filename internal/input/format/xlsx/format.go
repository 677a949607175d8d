package xlsx

import (
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/kindred/kindred/internal/input/celltext"
)

// cellFormat is what a stored number stands for, which only its number format shows.
type cellFormat uint8

const (
	plainNumber cellFormat = iota
	dateOrTime
	elapsedTime
)

func (b *workbook) readStyles(decoder *xml.Decoder, root xml.StartElement) error {
	type numbered struct {
		ID   string `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []numbered `xml:"numFmts>numFmt"`
		Cells  []numbered `xml:"cellXfs>xf"`
	}
	err := decoder.DecodeElement(&styles, &root)
	byID := map[string]cellFormat{}
	for _, builtIn := range [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}} {
		for id := builtIn[0]; id <= builtIn[1]; id++ {
			byID[strconv.Itoa(id)] = dateOrTime
		}
	}
	byID["46"], byID["79"] = elapsedTime, elapsedTime
	for _, custom := range styles.Custom {
		byID[strings.TrimSpace(custom.ID)] = formatOf(custom.Code)
	}
	for _, style := range styles.Cells {
		b.formats = append(b.formats, byID[strings.TrimSpace(style.ID)])
	}
	return err
}

var (
	// literals matches the parts of a number format in which letters are not codes of a date.
	literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|standard`)

	elapsedCode = regexp.MustCompile(`^\[(h+|m+|s+)\]$`)
)

func formatOf(code string) cellFormat {
	code = strings.ToLower(code)
	for _, literal := range literals.FindAllString(code, -1) {
		if elapsedCode.MatchString(literal) {
			return elapsedTime
		}
	}
	if strings.ContainsAny(literals.ReplaceAllString(code, ""), "ymdhs") {
		return dateOrTime
	}
	return plainNumber
}

// numberText spells a stored number in the format of a style.
func (b *workbook) numberText(stored, style string) string {
	at, _ := strconv.Atoi(style) // 0 is the default style
	if at < 0 || at >= len(b.formats) || b.formats[at] == plainNumber {
		return shortest(stored)
	}
	const (
		lastDay = 2_958_465 // 9999-12-31
		perDay  = 24 * 60 * 60 * 1000
	)
	days, err := strconv.ParseFloat(stored, 64)
	milliseconds := int64(math.Round(days * perDay))
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	switch {
	case err != nil:
		return stored
	case math.Abs(days) > lastDay || math.IsNaN(days):
		return fmt.Sprint(days, " days")
	case b.formats[at] == elapsedTime || days < 1:
		return celltext.DurationText(milliseconds, time.Millisecond)
	case b.from1904:
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return celltext.DateText(time.UnixMilli(epoch.UnixMilli() + milliseconds).UTC())
}

// shortest rewrites a number that Excel stored with 17 digits, such as
// 1.1000000000000001, as it was typed. The value is the same.
func shortest(cell string) string {
	const digits = 17
	if len(cell) > digits && strings.Contains(cell, ".") {
		if value, err := strconv.ParseFloat(cell, 64); err == nil && strconv.FormatFloat(value, 'G', digits, 64) == cell {
			return strconv.FormatFloat(value, 'g', -1, 64)
		}
	}
	return cell
}
