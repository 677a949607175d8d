package datafile

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
)

// MaxWorkbookBytes bounds the unzipped size of an .xlsx file.
const MaxWorkbookBytes = 4 << 30

// openXLSX rewrites a sheet as tab-separated text, so that headers, titles and cells
// follow the same rules as in CSV. A row of the sheet is a line of that text.
func (f *File) openXLSX(ctx context.Context, data *io.SectionReader, archive *zip.Reader, options Options, budget *Budget) (err error) {
	defer recoverDamage(&err)
	unzipped := 0.0
	for _, entry := range archive.File {
		unzipped += float64(entry.UncompressedSize64)
	}
	if unzipped > MaxWorkbookBytes {
		return fmt.Errorf("the workbook unzips to more than the limit of %d GiB; save the sheet as CSV", MaxWorkbookBytes>>30)
	}
	held := 3*int64(unzipped) + data.Size() // the XML, and the strings and text that are made from it
	if err := budget.reserveBytes(held); err != nil {
		return err
	}
	defer budget.releaseBytes(held)
	book, err := openWorkbook(ctx, archive)
	if err != nil {
		return cmp.Or(ctx.Err(), readFailure(err))
	}
	chosen, err := f.chooseSheet(ctx, book, options)
	if err != nil {
		return err
	}
	text, err := sheetText(ctx, book, chosen, budget)
	if err != nil {
		return err
	}
	options.Decimal = '.'
	return f.openCSV(&recordReader{text: bufio.NewReaderSize(text, textBuffer), newline: '\n'}, "\t", options, budget)
}

// sheetText returns the sheet's rows, each filled up to the width of the widest.
func sheetText(ctx context.Context, book *workbook, s sheet, budget *Budget) (io.Reader, error) {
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
		return budget.reserveBytes(int64(len(line))) // a shared string may be repeated without end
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
	if err := budget.reserveBytes(size); err != nil {
		return nil, err
	}
	text, padding := make([]byte, 0, size), bytes.Repeat([]byte{'\t'}, widest)
	for i, line := range lines {
		if len(line) > 0 {
			text = append(append(text, line...), padding[widths[i]:]...)
		}
		text = append(text, '\n')
	}
	return bytes.NewReader(text), nil
}

var quoteCell = strings.NewReplacer(`"`, `""`, "\r\n", " ", "\n", " ", "\r", " ")

// joinCells returns one line of tab-separated text.
func joinCells(cells []string) []byte {
	var line []byte
	for j, cell := range cells {
		if j > 0 {
			line = append(line, '\t')
		}
		if strings.ContainsAny(cell, "\"\t\r\n ") {
			cell = `"` + quoteCell.Replace(cell) + `"`
		}
		line = append(line, cell...)
	}
	return line
}
