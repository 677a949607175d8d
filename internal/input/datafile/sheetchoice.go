package datafile

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// chooseSheet returns the named sheet; or else the only visible one that has cells; or
// else the only one of those that shows the expected name, as a sheet of notes does not.
func (f *File) chooseSheet(ctx context.Context, book *workbook, options Options) (sheet, error) {
	if options.Sheet != "" {
		names := sheetNames(book.sheets)
		at := slices.IndexFunc(names, isName(options.Sheet))
		if at < 0 {
			return sheet{}, fmt.Errorf("no sheet is named %q, only %q", options.Sheet, names)
		}
		return book.sheets[at], nil
	}
	var filled, named []sheet
	for _, s := range book.sheets {
		if s.hidden {
			continue
		}
		hasCells, hasName := book.survey(ctx, s, options.Expect)
		if hasCells {
			filled = append(filled, s)
		}
		if hasName {
			named = append(named, s)
		}
	}
	switch {
	case ctx.Err() != nil:
		return sheet{}, ctx.Err()
	case len(filled) == 0:
		return sheet{}, errors.New("no visible sheet has any cells")
	case len(filled) == 1:
		return filled[0], nil
	case len(named) == 1:
		f.warnings = append(f.warnings, fmt.Sprintf("read the sheet %q, the only one with a column %q", named[0].name, options.Expect))
		return named[0], nil
	}
	return sheet{}, fmt.Errorf("it has the sheets %q; choose one with --sheet NAME, or as FILE.xlsx#NAME", sheetNames(filled))
}

func sheetNames(sheets []sheet) (names []string) {
	for _, s := range sheets {
		names = append(names, s.name)
	}
	return names
}

// survey looks through the rows of a sheet among which its header would be sought.
func (b *workbook) survey(ctx context.Context, s sheet, name string) (hasCells, hasName bool) {
	filled := 0
	err := b.eachRow(ctx, s, func(cells []string) error {
		if len(cells) > 0 {
			filled, hasName = filled+1, slices.ContainsFunc(cells, isName(name))
		}
		if hasName || filled == sampleRecords {
			return errEnough
		}
		return nil
	})
	return filled > 0 || err != nil, hasName // reading the sheet reports any damage
}

// isName returns a test for any spelling of a name.
func isName(name string) func(string) bool {
	name = CleanText(name)
	return func(text string) bool { return strings.EqualFold(CleanText(text), name) }
}
