package datafile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
)

// record is a line that is not blank, or several lines if a quoted cell spans them.
type record struct {
	text  []byte // without the line ending
	place Place
}

// recordReader splits text into records.
type recordReader struct {
	text    *bufio.Reader
	newline byte
	line    int32 // lines read so far
	empty   int32 // those of them that held no row
	passed  int64 // what those cost, as passOver counts

	// delimiters are the bytes after which a quote opens a cell. If there are none,
	// quotes have no meaning.
	delimiters string

	// unread holds records to be given again before any more are read.
	unread []record

	// unended is the last record, if no line ending follows it.
	unended []byte

	warnings []string // about the encoding
}

func newRecordReader(raw *bufio.Reader, encoding string) (*recordReader, error) {
	text, warnings, err := openText(raw, encoding)
	if err != nil {
		return nil, err
	}
	r := &recordReader{text: text, newline: '\n', warnings: warnings}
	if start := r.peek(); bytes.Count(start, []byte{'\r'}) > 2*bytes.Count(start, []byte{'\n'})+1 {
		r.newline = '\r' // as Excel for Mac can write
	}
	return r, nil
}

// peek returns the start of the text that has not been read.
func (r *recordReader) peek() []byte {
	start, _ := r.text.Peek(r.text.Buffered())
	return start
}

// next reads a record, keeping its text at the end of *store. After the last it
// returns io.EOF.
func (r *recordReader) next(store *[]byte) (record, error) {
	if len(r.unread) > 0 {
		first := r.unread[0]
		r.unread = r.unread[1:]
		return first, nil
	}
	for start := len(*store); ; *store = (*store)[:start] {
		place := Place{Line: r.line + 1}
		err := r.appendRecord(store)
		if err != nil && !errors.Is(err, io.EOF) {
			return record{}, &Error{Place: place, Err: err}
		}
		// 0x1a is the end-of-file mark of DOS.
		text := bytes.TrimRight((*store)[start:], "\r\n\x1a")
		if len(bytes.TrimSpace(text)) > 0 || bytes.ContainsAny(text, strings.TrimLeft(r.delimiters, " ")) { // tabs are cells
			if err != nil && len(text) == len(*store)-start {
				r.unended = bytes.Clone(text)
			}
			return record{text: text, place: place}, nil
		}
		if err = cmp.Or(err, r.passOver(text)); err != nil {
			return record{}, err
		}
	}
}

// warnCut tells that a file may have been cut inside its last number, if it ends without a line ending.
func (r *recordReader) warnCut(t *Table) {
	if n := len(r.unended); n > 0 && !unicode.IsSpace(rune(r.unended[n-1])) {
		t.Warnings = append(t.Warnings, fmt.Sprintf("it ends with %q and no line ending, so it may be truncated inside its last number; "+
			"if it is whole, end that line", r.unended[max(0, n-20):]))
	}
}

// passOver counts a line that holds no row. Such lines take time and no memory, so that
// the budget alone would not stop a small file that unpacks to billions of them.
func (r *recordReader) passOver(text []byte) error {
	const (
		free    = 1 << 22 // lines: four times the rows of an Excel sheet
		perRow  = 16
		perLine = 64 // bytes that take as long as a line
	)
	r.passed, r.empty = r.passed+1+int64(len(text)/perLine), r.empty+1
	if r.passed > free+perRow*int64(r.line-r.empty) {
		return &Error{Place: Place{Line: r.line}, Err: errors.New("more blank lines and comments than the limit; remove them")}
	}
	return nil
}

// appendRecord appends lines to *store until one ends outside quotes.
func (r *recordReader) appendRecord(store *[]byte) error {
	start, lineStart, quoted := len(*store), len(*store), false
	for {
		piece, err := r.text.ReadSlice(r.newline)
		if len(*store)-start+len(piece) > MaxLineBytes {
			return fmt.Errorf("the line is longer than the limit of %d MiB", MaxLineBytes>>20)
		}
		if size := len(*store); size+len(piece) > cap(*store) && size > textBuffer {
			if err := checkRoom("so long a line needs", 4*int64(size)); err != nil { // with the smaller copies that it leaves behind
				return err
			}
			*store = append(make([]byte, 0, 2*size), *store...) // append alone would leave four times as much
		}
		*store = append(*store, piece...)
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case err != nil && !errors.Is(err, io.EOF):
			return readFailure(err)
		case r.line == MaxRows-1:
			return fmt.Errorf("more lines than the limit of %d", MaxRows)
		}
		r.line++
		quoted = r.endsQuoted((*store)[lineStart:], quoted)
		if !quoted {
			return err
		}
		if err != nil {
			return errOpenQuote
		}
		lineStart = len(*store)
	}
}

// endsQuoted reports whether line ends inside a quoted cell, given whether it
// starts inside one. A quote in the middle of an unquoted cell is plain text.
func (r *recordReader) endsQuoted(line []byte, quoted bool) bool {
	if r.delimiters == "" {
		return false
	}
	for at := 0; ; at++ {
		skip := bytes.IndexByte(line[at:], '"')
		if skip < 0 {
			return quoted
		}
		at += skip
		switch {
		case r.delimiters == " " && !quoted:
			quoted = at == 0 || line[at-1] == ' '
		case r.delimiters == " " && at > 0 && line[at-1] == '\\':
		case !quoted:
			before := bytes.TrimRight(line[:at], " ")
			quoted = len(before) == 0 || strings.IndexByte(r.delimiters, before[len(before)-1]) >= 0
		case at+1 < len(line) && line[at+1] == '"':
			at++
		default:
			quoted = false
		}
	}
}

var (
	errOpenQuote  = errors.New("a quote is opened and never closed")
	errSpaces     = errors.New("the cells are separated by spaces, but the lines have not equally many; quote text that has spaces, and write NA for a missing value")
	errAfterQuote = errors.New(`text follows a closing quote; write a quote inside a cell as ""`)
)

// cutCell returns the first cell of a record without its quotes, and the rest of
// the record from the delimiter on. The rest is empty after the last cell.
func cutCell(text []byte, delimiter byte) (cell, rest []byte, err error) {
	if delimiter == ' ' {
		return cutSpacedCell(text)
	}
	inner, quoted := bytes.CutPrefix(bytes.TrimLeft(text, " "), []byte{'"'})
	if !quoted {
		end := bytes.IndexByte(text, delimiter)
		if end < 0 {
			end = len(text)
		}
		return bytes.Trim(text[:end], " "), text[end:], nil
	}
	end, escapes := 0, false
	for {
		skip := bytes.IndexByte(inner[end:], '"')
		if skip < 0 {
			return nil, nil, errOpenQuote
		}
		end += skip
		if end+1 == len(inner) || inner[end+1] != '"' {
			break
		}
		end, escapes = end+2, true
	}
	cell, rest = inner[:end], bytes.TrimLeft(inner[end+1:], " ")
	if len(rest) > 0 && rest[0] != delimiter {
		return nil, nil, errAfterQuote
	}
	if escapes {
		cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	}
	return cell, rest, nil
}

// splitCells returns a record's cells, as far as it is well formed.
func splitCells(text []byte, delimiter byte) ([][]byte, error) {
	var cells [][]byte
	for {
		cell, rest, err := cutCell(text, delimiter)
		if err != nil {
			return cells, err
		}
		cells = append(cells, cell)
		if len(rest) == 0 {
			return cells, nil
		}
		text = rest[1:]
	}
}

// allEmpty reports whether text has nothing but delimiters and padding.
func allEmpty(text []byte, delimiter byte) bool {
	for _, c := range text {
		if c != delimiter && c != ' ' && c != '\t' {
			return false
		}
	}
	return true
}
