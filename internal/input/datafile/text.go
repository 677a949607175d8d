package datafile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"
)

const (
	textBuffer    = 64 << 10
	byteOrderMark = "\ufeff"
)

var errNotText = errors.New("this is not a CSV, TSV, .xlsx, Parquet, LIBSVM or .npz file, or is text with a zero byte in it; " +
	"the only compression read is gzip, and only of text")

// openText undoes gzip and the encoding, and drops a byte-order mark. With no encoding
// named, what remains is taken as UTF-8 or Windows-1252, which agree on all that numbers
// and delimiters use, so that only the cells kept as text need decoding.
func openText(raw *bufio.Reader, encodingName string) (text *bufio.Reader, warnings []string, err error) {
	var stream io.Reader = raw
	if start, _ := raw.Peek(2); bytes.Equal(start, []byte{0x1f, 0x8b}) {
		if stream, err = gzip.NewReader(raw); err != nil {
			return nil, nil, readFailure(err)
		}
	}
	text = bufio.NewReaderSize(stream, textBuffer)
	start, err := peekAll(text)
	if err != nil {
		return nil, nil, err
	}
	encoding, warnings, err := chooseEncoding(start, encodingName)
	if encoding != nil {
		text = bufio.NewReaderSize(encoding.NewDecoder().Reader(text), textBuffer)
		start, err = peekAll(text)
	}
	switch {
	case err != nil:
		return nil, nil, err
	case bytes.IndexByte(start, 0) >= 0:
		return nil, nil, errNotText
	case bytes.HasPrefix(start, []byte(byteOrderMark)):
		_, err = text.Discard(len(byteOrderMark))
	}
	return text, warnings, err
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

const timeOfDay = "15:04:05.999999999"

// dateText spells a date as R and pandas do in CSV, with the time unless it is midnight.
func dateText(t time.Time) string {
	return strings.TrimSuffix(t.Format(time.DateOnly+" "+timeOfDay), " 00:00:00")
}
