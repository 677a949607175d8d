package datafile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

const (
	textBuffer    = 64 << 10
	byteOrderMark = "\ufeff"
)

var errNotText = errors.New("this is not a CSV, TSV, .xlsx, Parquet, LIBSVM or .npz file, or is text with a zero byte in it; " +
	"the only compression read is gzip, and only of text")

// openText undoes gzip and UTF-16, and drops a byte-order mark. What remains is
// UTF-8 or Windows-1252, which agree on all that numbers and delimiters use, so
// that only the cells kept as text need decoding.
func openText(raw *bufio.Reader) (*bufio.Reader, error) {
	var stream io.Reader = raw
	if start, _ := raw.Peek(2); bytes.Equal(start, []byte{0x1f, 0x8b}) {
		unzipped, err := gzip.NewReader(raw)
		if err != nil {
			return nil, readFailure(err)
		}
		stream = unzipped
	}
	text := bufio.NewReaderSize(stream, textBuffer)
	start, err := peekAll(text)
	if wide := utf16(start); wide != nil && err == nil {
		text = bufio.NewReaderSize(wide.NewDecoder().Reader(text), textBuffer)
		start, err = peekAll(text)
	}
	switch {
	case err != nil:
		return nil, err
	case bytes.IndexByte(start, 0) >= 0:
		return nil, errNotText
	case bytes.HasPrefix(start, []byte(byteOrderMark)):
		_, err = text.Discard(len(byteOrderMark))
	}
	return text, err
}

// peekAll returns as much of the coming text as the buffer holds.
func peekAll(text *bufio.Reader) ([]byte, error) {
	start, err := text.Peek(text.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, readFailure(err)
	}
	return start, nil
}

func readFailure(err error) error { return fmt.Errorf("the file is truncated or damaged: %w", err) }

// utf16 recognizes UTF-16 by its byte-order mark, or by the zero half of a first
// ASCII character. It returns nil for other text.
func utf16(start []byte) encoding.Encoding {
	switch {
	case len(start) < 2:
		return nil
	case start[0] == 0xff && start[1] == 0xfe, start[0] != 0 && start[1] == 0:
		return utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)
	case start[0] == 0xfe && start[1] == 0xff, start[0] == 0 && start[1] != 0:
		return utf.UTF16(utf.BigEndian, utf.IgnoreBOM)
	}
	return nil
}

// decode takes text that is not UTF-8 as Windows-1252.
func decode(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte has a character
	}
	return text
}

const timeOfDay = "15:04:05.999999999"

// dateText spells a date as R and pandas do in CSV, with the time unless it is midnight.
func dateText(t time.Time) string {
	return strings.TrimSuffix(t.Format(time.DateOnly+" "+timeOfDay), " 00:00:00")
}

// CleanText returns a name or a label in the one form in which they are compared:
// composed UTF-8, without padding, and with one plain space between words.
// Text that is not UTF-8 is taken as Windows-1252.
func CleanText(text string) string {
	words := strings.FieldsFunc(decode(text), func(r rune) bool {
		const zeroWidthSpace = '\u200b'
		return unicode.IsSpace(r) || r == zeroWidthSpace || r == '\ufeff'
	})
	return norm.NFC.String(strings.Join(words, " "))
}
