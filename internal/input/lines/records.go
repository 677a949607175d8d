// Package lines decodes text and splits it into records, which it has a format parse in parallel.
package lines

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/kindred/kindred/internal/input/tabular"
)

// Record is a line that is not blank, or several lines if a quoted cell spans them.
type Record struct {
	Text  []byte // without the line ending
	Place tabular.Place
}

// Reader splits text into records.
type Reader struct {
	text    *bufio.Reader
	Newline byte
	line    int32 // lines read so far
	empty   int32 // those of them that held no row
	passed  int64 // what those cost, as passOver counts

	// Delimiters are the bytes after which a quote opens a cell. If there are none,
	// quotes have no meaning.
	Delimiters string

	// Unread holds records to be given again before any more are read.
	Unread []Record

	// Unended is the last record, if no line ending follows it.
	Unended []byte

	Warnings []string // about the encoding
}

// Peek returns the start of the text that has not been read.
func (r *Reader) Peek() []byte {
	start, _ := r.text.Peek(r.text.Buffered())
	return start
}

// NextWhere is Next, but passes over the records whose text is not wanted.
func (r *Reader) NextWhere(store *[]byte, wanted func(text []byte) bool) (Record, error) {
	for start := len(*store); ; *store = (*store)[:start] {
		next, err := r.Next(store)
		if err != nil || wanted(next.Text) {
			return next, err
		}
		if err := r.passOver(next.Text); err != nil {
			return Record{}, err
		}
	}
}

// Next reads a record, keeping its text at the end of *store. After the last it
// returns io.EOF.
func (r *Reader) Next(store *[]byte) (Record, error) {
	if len(r.Unread) > 0 {
		first := r.Unread[0]
		r.Unread = r.Unread[1:]
		return first, nil
	}
	for start := len(*store); ; *store = (*store)[:start] {
		place := tabular.Place{Line: r.line + 1}
		err := r.appendRecord(store)
		if err != nil && !errors.Is(err, io.EOF) {
			return Record{}, &tabular.Error{Place: place, Err: err}
		}
		// 0x1a is the end-of-file mark of DOS.
		text := bytes.TrimRight((*store)[start:], "\r\n\x1a")
		if len(bytes.TrimSpace(text)) > 0 || bytes.ContainsAny(text, strings.TrimLeft(r.Delimiters, " ")) { // tabs are cells
			if err != nil && len(text) == len(*store)-start {
				r.Unended = bytes.Clone(text)
			}
			return Record{Text: text, Place: place}, nil
		}
		if err = cmp.Or(err, r.passOver(text)); err != nil {
			return Record{}, err
		}
	}
}

// CutWarnings tells that a file may have been cut inside its last number, if it ends without a line ending.
func (r *Reader) CutWarnings() []string {
	if n := len(r.Unended); n > 0 && !unicode.IsSpace(rune(r.Unended[n-1])) {
		return []string{fmt.Sprintf("it ends with %q and no line ending, so it may be truncated inside its last number; "+
			"if it is whole, end that line", r.Unended[max(0, n-20):])}
	}
	return nil
}

// passOver counts a line that holds no row. Such lines take time and no memory, so that
// the budget alone would not stop a small file that unpacks to billions of them.
func (r *Reader) passOver(text []byte) error {
	const (
		free    = 1 << 22 // lines: four times the rows of an Excel sheet
		perRow  = 16
		perLine = 64 // bytes that take as long as a line
	)
	r.passed, r.empty = r.passed+1+int64(len(text)/perLine), r.empty+1
	if r.passed > free+perRow*int64(r.line-r.empty) {
		return &tabular.Error{Place: tabular.Place{Line: r.line}, Err: errors.New("more blank lines and comments than the limit; remove them")}
	}
	return nil
}

// appendRecord appends lines to *store until one ends outside quotes.
func (r *Reader) appendRecord(store *[]byte) error {
	start, lineStart, quoted := len(*store), len(*store), false
	for {
		piece, err := r.text.ReadSlice(r.Newline)
		if len(*store)-start+len(piece) > tabular.MaxLineBytes {
			return fmt.Errorf("the line is longer than the limit of %d MiB", tabular.MaxLineBytes>>20)
		}
		if size := len(*store); size+len(piece) > cap(*store) && size > BufferBytes {
			if err := tabular.CheckRoom("so long a line needs", 4*int64(size)); err != nil { // with the smaller copies that it leaves behind
				return err
			}
			*store = append(make([]byte, 0, 2*size), *store...) // append alone would leave four times as much
		}
		*store = append(*store, piece...)
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case err != nil && !errors.Is(err, io.EOF):
			return tabular.Damaged(err)
		case r.line == tabular.MaxRows-1:
			return fmt.Errorf("more lines than the limit of %d", tabular.MaxRows)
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
func (r *Reader) endsQuoted(line []byte, quoted bool) bool {
	if r.Delimiters == "" {
		return false
	}
	for at := 0; ; at++ {
		skip := bytes.IndexByte(line[at:], '"')
		if skip < 0 {
			return quoted
		}
		at += skip
		switch {
		case r.Delimiters == " " && !quoted:
			quoted = at == 0 || line[at-1] == ' '
		case r.Delimiters == " " && at > 0 && line[at-1] == '\\':
		case !quoted:
			before := bytes.TrimRight(line[:at], " ")
			quoted = len(before) == 0 || strings.IndexByte(r.Delimiters, before[len(before)-1]) >= 0
		case at+1 < len(line) && line[at+1] == '"':
			at++
		default:
			quoted = false
		}
	}
}

// errOpenQuote is the fault of a cell whose quote does not end.
var errOpenQuote = errors.New("a quote is opened and never closed")

// Of reads text that is known to be UTF-8, with lines that end in \n.
func Of(text []byte) *Reader {
	return &Reader{text: bufio.NewReaderSize(bytes.NewReader(text), BufferBytes), Newline: '\n'}
}
