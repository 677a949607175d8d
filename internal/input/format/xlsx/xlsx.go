// Package xlsx reads a sheet of an Excel workbook.
package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/format/delimited"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// MaxWorkbookBytes bounds the unzipped size of an .xlsx file.
const MaxWorkbookBytes = 4 << 30

// IsOffice reports whether an archive is a workbook, or another office document, which Open refuses.
func IsOffice(ctx context.Context, archive *zip.Reader) bool {
	parts := partsOf(archive)
	return parts["/mimetype"] != nil || parts["/[content_types].xml"] != nil || parts.main(context.WithoutCancel(ctx)) != ""
}

// Open rewrites a sheet as tab-separated text, so that headers, titles and cells
// follow the same rules as in CSV. A row of the sheet is a line of that text.
func Open(ctx context.Context, f *tabular.File, archive *zip.Reader, size int64) (err error) {
	defer tabular.RecoverDamage(&err)
	if f.Workbook = partsOf(archive).main(context.WithoutCancel(ctx)) != ""; !f.Workbook {
		return errors.New("this is an office document, but not an .xlsx workbook; save it as .xlsx or CSV")
	}
	unzipped := 0.0
	for _, entry := range archive.File {
		unzipped += float64(entry.UncompressedSize64)
	}
	if unzipped > MaxWorkbookBytes {
		return fmt.Errorf("the workbook unzips to more than the limit of %d GiB; save the sheet as CSV", MaxWorkbookBytes>>30)
	}
	held := 3*int64(unzipped) + size // the XML, and the strings and text that are made from it
	if err := f.Budget.ReserveBytes(held); err != nil {
		return err
	}
	defer f.Budget.ReleaseBytes(held)
	book, err := openWorkbook(ctx, archive)
	if err != nil {
		return cmp.Or(ctx.Err(), tabular.Damaged(err))
	}
	chosen, err := chooseSheet(ctx, f, book)
	if err != nil {
		return err
	}
	text, err := sheetText(ctx, book, chosen, f.Budget)
	if err != nil {
		return err
	}
	f.Options.Decimal = '.'
	return delimited.OpenWith(f, lines.Of(text), "\t")
}

// sheetText returns the sheet's rows, each filled up to the width of the widest.
func sheetText(ctx context.Context, book *workbook, s sheet, budget *tabular.Budget) ([]byte, error) {
	var (
		lines  [][]byte
		widths []int
		widest int
	)
	err := book.eachRow(ctx, s, func(cells []string) error {
		line := joinCells(cells)
		lines, widths, widest = append(lines, line), append(widths, len(cells)), max(widest, len(cells))
		if err := ctx.Err(); err != nil {
			return err
		}
		return budget.ReserveBytes(int64(len(line))) // repeating a shared string makes the text far larger than the file
	})
	if err != nil {
		return nil, err
	}
	size := int64(len(lines))
	for i, line := range lines {
		if len(line) > 0 {
			size += int64(len(line) + widest - widths[i])
		}
	}
	if err := budget.ReserveBytes(size); err != nil {
		return nil, err
	}
	text, padding := make([]byte, 0, size), bytes.Repeat([]byte{'\t'}, widest)
	for i, line := range lines {
		if len(line) > 0 {
			text = append(append(text, line...), padding[widths[i]:]...)
		}
		text = append(text, '\n')
	}
	return text, nil
}

var quoteCell = strings.NewReplacer(`"`, `""`, "\r\n", " ", "\n", " ", "\r", " ")

// joinCells returns one line of tab-separated text.
func joinCells(cells []string) []byte {
	for j, cell := range cells {
		if strings.ContainsAny(cell, "\"\t\r\n ") {
			cells[j] = `"` + quoteCell.Replace(cell) + `"`
		}
	}
	return []byte(strings.Join(cells, "\t"))
}

// chooseSheet returns the named sheet; or else the only visible one that has cells; or
// else the only one of those that shows the expected name, as a sheet of notes does not.
func chooseSheet(ctx context.Context, f *tabular.File, book *workbook) (sheet, error) {
	if f.Options.Sheet != "" {
		names := sheetNames(book.sheets)
		at := slices.IndexFunc(names, isName(f.Options.Sheet))
		if at < 0 {
			return sheet{}, fmt.Errorf("no sheet is named %q, only %q", f.Options.Sheet, names)
		}
		return book.sheets[at], nil
	}
	var filled, named []sheet
	for _, s := range book.sheets {
		if s.hidden {
			continue
		}
		hasCells, hasName := book.survey(ctx, s, f.Options.Expect)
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
		f.Warnings = append(f.Warnings, fmt.Sprintf("read the sheet %q, the only one with a column %q", named[0].name, f.Options.Expect))
		return named[0], nil
	}
	return sheet{}, setting.Errorf("it has the sheets %q; choose one with {sheet} NAME, or as FILE.xlsx#NAME", sheetNames(filled))
}

func sheetNames(sheets []sheet) (names []string) {
	for _, s := range sheets {
		names = append(names, s.name)
	}
	return names
}

// survey reports whether a sheet has any cells, and whether one of its first rows has the name.
func (b *workbook) survey(ctx context.Context, s sheet, name string) (hasCells, hasName bool) {
	filled := 0
	err := b.eachRow(ctx, s, func(cells []string) error {
		if len(cells) > 0 {
			filled, hasName = filled+1, slices.ContainsFunc(cells, isName(name))
		}
		if hasName || filled == tabular.SampleRows {
			return errEnough
		}
		return nil
	})
	return filled > 0 || err != nil, hasName // reading the sheet reports any damage
}

// isName returns a test for any spelling of a name.
func isName(name string) func(string) bool {
	name = celltext.Clean(name)
	return func(text string) bool { return strings.EqualFold(celltext.Clean(text), name) }
}
