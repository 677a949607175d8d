package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// chooseSheet returns the named sheet; or else the only visible one that has cells; or
// else the only one of those that shows the expected name, as a sheet of notes does not.
func (f *File) chooseSheet(book *excelize.File, options Options) (string, error) {
	sheets := book.GetSheetList()
	if options.Sheet != "" {
		at := slices.IndexFunc(sheets, isName(options.Sheet))
		if at < 0 {
			return "", fmt.Errorf("no sheet is named %q, only %q", options.Sheet, sheets)
		}
		return sheets[at], nil
	}
	var filled, named []string
	for _, sheet := range sheets {
		if visible, err := book.GetSheetVisible(sheet); err == nil && !visible {
			continue
		}
		hasCells, hasName := survey(book, sheet, options.Expect)
		if hasCells {
			filled = append(filled, sheet)
		}
		if hasName {
			named = append(named, sheet)
		}
	}
	switch {
	case len(filled) == 0:
		return "", errors.New("no visible sheet has any cells")
	case len(filled) == 1:
		return filled[0], nil
	case len(named) == 1:
		f.warnings = append(f.warnings, fmt.Sprintf("read the sheet %q, the only one with a column %q", named[0], options.Expect))
		return named[0], nil
	}
	return "", fmt.Errorf("it has the sheets %q; choose one with --sheet NAME, or as FILE.xlsx#NAME", filled)
}

// survey looks through the rows of a sheet among which its header would be sought.
func survey(book *excelize.File, sheet, name string) (hasCells, hasName bool) {
	rows, err := book.Rows(sheet)
	for row, filled := 0, 0; err == nil && !hasName && filled < sampleRecords && row < excelize.TotalRows && rows.Next(); row++ {
		var cells []string
		if cells, err = rows.Columns(rawValues); len(cells) > 0 {
			hasCells, hasName = true, slices.ContainsFunc(cells, isName(name))
			filled++
		}
	}
	return hasCells || err != nil, hasName // reading the sheet reports the error
}

// isName returns a test for any spelling of a name.
func isName(name string) func(string) bool {
	name = CleanText(name)
	return func(text string) bool { return strings.EqualFold(CleanText(text), name) }
}
