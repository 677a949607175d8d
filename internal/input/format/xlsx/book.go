package xlsx

import (
	"archive/zip"
	"bufio"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/kindred/kindred/internal/input/lines"
)

// workbook is the parts of an .xlsx file that give its cells their meaning. Elements are known
// by their local names, so any prefix will do, and so will the namespaces of strict OOXML.
type workbook struct {
	parts    bookParts
	sheets   []sheet
	shared   []string     // the strings that cells refer to by number
	formats  []cellFormat // by style
	from1904 bool
}

type sheet struct {
	name, part string
	hidden     bool
}

// bookParts has the entries of an archive by partKey.
type bookParts map[string]*zip.File

// partKey returns one form for all spellings of a part's name.
func partKey(name string) string {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	return path.Join("/", strings.ToLower(strings.ReplaceAll(name, `\`, "/")))
}

func partsOf(archive *zip.Reader) bookParts {
	parts := bookParts{}
	for _, entry := range archive.File {
		parts[partKey(entry.Name)] = entry
	}
	return parts
}

// walk visits the start of each element that an earlier visit has not consumed. It reads
// to the end of the part, where the checksum is verified.
func (p bookParts) walk(ctx context.Context, part string, visit func(*xml.Decoder, xml.StartElement) error) error {
	if p[part] == nil {
		return fmt.Errorf("the workbook lacks its part %q", part)
	}
	stream, err := p[part].Open()
	if err != nil {
		return err
	}
	defer func() { _ = stream.Close() }()
	text := bufio.NewReader(stream)
	start, _ := text.Peek(2) // reading on meets any error again
	if wide := lines.UTF16(start); wide != nil {
		text = bufio.NewReader(wide.NewDecoder().Reader(text))
	}
	decoder := xml.NewDecoder(text)
	decoder.CharsetReader = charsetReader
	for ctx.Err() == nil {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if element, ok := token.(xml.StartElement); ok {
			err = visit(decoder, element)
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

func charsetReader(name string, text io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToLower(name), "utf-16") { // it has been decoded, or the name could not be read
		return text, nil
	}
	charset, err := htmlindex.Get(name)
	if err != nil {
		return nil, err
	}
	return charset.NewDecoder().Reader(text), nil
}

// attribute returns the trimmed value of an attribute. One that is empty counts as absent.
func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// links returns the parts that a part refers to, by their ids and by the last words of their types.
func (p bookParts) links(ctx context.Context, part string) (byID, byType map[string]string, err error) {
	folder, name := path.Split(part)
	byID, byType = map[string]string{}, map[string]string{}
	err = p.walk(ctx, folder+"_rels/"+name+".rels", func(_ *xml.Decoder, link xml.StartElement) error {
		target := attribute(link, "Target")
		if strings.IndexAny(target, `/\`) != 0 && p[partKey(folder+target)] != nil {
			target = folder + target
		}
		byID[attribute(link, "Id")], byType[path.Base(attribute(link, "Type"))] = partKey(target), partKey(target)
		return nil
	})
	return byID, byType, err
}

// main returns the part that lists the sheets, or "" if the archive is no workbook.
func (p bookParts) main(ctx context.Context) string {
	const usual = "/xl/workbook.xml"
	if _, byType, err := p.links(ctx, "/"); err == nil {
		part, root := byType["officeDocument"], ""
		_ = p.walk(ctx, part, func(_ *xml.Decoder, element xml.StartElement) error {
			root = element.Name.Local
			return errEnough
		})
		if root == "workbook" {
			return part
		}
	}
	if p[usual] != nil {
		return usual
	}
	return ""
}

// errEnough ends a walk early.
var errEnough = errors.New("enough has been read")

func openWorkbook(ctx context.Context, archive *zip.Reader) (*workbook, error) {
	b := &workbook{parts: partsOf(archive)}
	main := b.parts.main(ctx)
	byID, byType, err := b.parts.links(ctx, main)
	if err != nil {
		return nil, err
	}
	err = b.parts.walk(ctx, main, func(_ *xml.Decoder, element xml.StartElement) error {
		switch element.Name.Local {
		case "workbookPr":
			b.from1904 = b.from1904 || isTrue(attribute(element, "date1904"))
		case "sheet":
			hidden := cmp.Or(attribute(element, "state"), "visible") != "visible"
			b.sheets = append(b.sheets, sheet{attribute(element, "name"), byID[attribute(element, "id")], hidden})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	// optional walks a part that a workbook need not have, and that some writers do not link.
	optional := func(kind string, visit func(*xml.Decoder, xml.StartElement) error) error {
		if part := cmp.Or(byType[kind], partKey(path.Dir(main)+"/"+kind+".xml")); b.parts[part] != nil {
			return b.parts.walk(ctx, part, visit)
		}
		return nil
	}
	if err := optional("styles", b.readStyles); err != nil {
		return nil, err
	}
	return b, optional("sharedStrings", b.readShared)
}

func isTrue(text string) bool { return text == "1" || strings.EqualFold(text, "true") }

func (b *workbook) readShared(decoder *xml.Decoder, element xml.StartElement) error {
	if element.Name.Local != "si" {
		return nil
	}
	content, err := readContent(decoder)
	b.shared = append(b.shared, unescapeText(content.text))
	return err
}
