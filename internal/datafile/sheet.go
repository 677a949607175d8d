package datafile

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

var rawValues = excelize.Options{RawCellValue: true}

// eachSheetRow gives visit the cells of every row from the first, without the empty
// ones at its end. Numbers are as stored, and dates and logical values are text.
//
// A stored date or logical value is a number too, and only its displayed form shows
// what it is. So if the workbook has any, the sheet is read twice, side by side.
func eachSheetRow(book *excelize.File, sheet string, visit func(cells []string) error) error {
	stored, err := book.Rows(sheet)
	if err != nil {
		return readFailure(err)
	}
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return readFailure(err)
	}
	from1904 := properties.Date1904 != nil && *properties.Date1904
	var shown *excelize.Rows
	if keepOnlyDateFormats(book) || hasLogicalCells(book) {
		if shown, err = book.Rows(sheet); err != nil {
			return readFailure(err)
		}
	}
	for stored.Next() {
		cells, err := stored.Columns(rawValues)
		var displayed []string
		if err == nil && shown != nil && shown.Next() {
			displayed, err = shown.Columns()
		}
		if err != nil {
			return readFailure(err)
		}
		for j, cell := range cells {
			if j < len(displayed) && displayed[j] != cell {
				cell = reveal(cell, displayed[j], from1904)
			}
			cells[j] = shortest(cell)
		}
		if err := visit(cells); err != nil {
			return err
		}
	}
	if err := stored.Error(); err != nil {
		return readFailure(err)
	}
	return nil
}

// reveal returns the text of a stored number that is displayed as a date or as a logical value.
func reveal(stored, displayed string, from1904 bool) string {
	days, err := strconv.ParseFloat(stored, 64)
	switch {
	case displayed == "TRUE" || displayed == "FALSE":
		return displayed
	case err != nil || !strings.Contains(displayed, ":"):
		return stored
	}
	date, err := excelize.ExcelDateToTime(days, from1904)
	switch date = date.Round(time.Millisecond); {
	case err != nil:
		return displayed
	case days < 1:
		return date.Format(timeOfDay)
	}
	return dateText(date)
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

// literals matches the parts of a number format in which letters are not codes.
var literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

// keepOnlyDateFormats gives every style that shows a date or a time one format, which
// has a colon, and takes the format from all others. It reports whether any is left.
func keepOnlyDateFormats(book *excelize.File) (found bool) {
	if book.Styles == nil || book.Styles.CellXfs == nil {
		return false
	}
	isDate := map[int]bool{}
	for _, builtIn := range [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}} {
		for id := builtIn[0]; id <= builtIn[1]; id++ {
			isDate[id] = true
		}
	}
	if custom := book.Styles.NumFmts; custom != nil {
		for _, format := range custom.NumFmt {
			isDate[format.NumFmtID] = strings.ContainsAny(literals.ReplaceAllString(format.FormatCode, ""), "ymdhsYMDHS")
		}
		book.Styles.NumFmts = nil
	}
	dateAndTime := 22
	for i := range book.Styles.CellXfs.Xf {
		style := &book.Styles.CellXfs.Xf[i]
		if style.NumFmtID != nil && isDate[*style.NumFmtID] {
			style.NumFmtID, found = &dateAndTime, true
		} else {
			style.NumFmtID = new(int)
		}
	}
	return found
}

func hasLogicalCells(book *excelize.File) (found bool) {
	book.Pkg.Range(func(_, part any) bool {
		xml, _ := part.([]byte)
		found = bytes.Contains(xml, []byte(` t="b"`))
		return !found
	})
	return found
}
