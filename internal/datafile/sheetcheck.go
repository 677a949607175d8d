package datafile

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// checkSheet refuses what excelize would misread without a word: it takes malformed XML for
// the end of the sheet, and moves a row or cell that is out of order to another place.
func checkSheet(ctx context.Context, book *excelize.File, sheet string) error {
	decoder := xml.NewDecoder(bytes.NewReader(sheetXML(book, sheet)))
	decoder.CharsetReader = book.CharsetReader
	for row, column := 0, 0; ctx.Err() == nil; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		switch element, _ := token.(xml.StartElement); element.Name.Local {
		case "row":
			column, err = 0, advance(&row, element, excelize.TotalRows, strconv.Atoi)
		case "c":
			err = advance(&column, element, excelize.MaxColumns, func(cell string) (int, error) {
				column, _, err := excelize.CellNameToCoordinates(cell)
				return column, err
			})
		}
		if err != nil {
			return &Error{Place: Place{Line: int32(row)}, Err: readFailure(err)}
		}
	}
	return ctx.Err()
}

// advance moves *at to the place that a row or cell states, or else to the next.
func advance(at *int, element xml.StartElement, limit int, parse func(string) (int, error)) (err error) {
	next := *at + 1
	for _, attribute := range element.Attr {
		if attribute.Name.Local == "r" {
			if next, err = parse(attribute.Value); err != nil {
				return err
			}
			break
		}
	}
	if next <= *at || next > limit {
		return fmt.Errorf("a row or cell is out of order, or beyond the limit of %d", limit)
	}
	*at = next
	return nil
}

// sheetXML returns the part of the workbook that holds a sheet, or nil.
func sheetXML(book *excelize.File, sheet string) []byte {
	part := func(name string) []byte {
		stored, _ := book.Pkg.Load(name)
		data, _ := stored.([]byte)
		return data
	}
	var links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:",attr"`
		}
	}
	_ = xml.Unmarshal(part("xl/_rels/workbook.xml.rels"), &links) // excelize has read it too
	for _, entry := range book.WorkBook.Sheets.Sheet {
		for _, link := range links.Relationship {
			if entry.Name != sheet || entry.ID != link.ID {
				continue
			}
			if path.IsAbs(link.Target) {
				return part(link.Target[1:])
			}
			return part(path.Join("xl", link.Target))
		}
	}
	return nil
}
