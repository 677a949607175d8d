package datafile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf "golang.org/x/text/encoding/unicode"
)

const (
	textBuffer    = 64 << 10
	byteOrderMark = "\ufeff"
)

var errNotText = errors.New("this is not a CSV, TSV, .xlsx, Parquet, LIBSVM, MatrixMarket, .npy or .npz file, or is text with a zero byte in it; " +
	"the compressions read are gzip, bzip2, xz, zstd and zip")

// openText undoes the encoding, and drops a byte-order mark. With no encoding
// named, what remains is taken as UTF-8 or Windows-1252, which agree on all that numbers
// and delimiters use, so that only the cells kept as text need decoding.
func openText(raw *bufio.Reader, encodingName string) (text *bufio.Reader, warnings []string, err error) {
	text = bufio.NewReaderSize(raw, textBuffer)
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
	case isTar(start):
		return nil, nil, errors.New("this is a tar archive; unpack it with tar -xf, and give the files in it")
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

func readFailure(err error) error {
	if errors.Is(err, xz.ErrMemlimit) || errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return errWindow
	}
	return fmt.Errorf("the file is truncated or damaged: %w", err)
}

const timeOfDay = "15:04:05.999999999"

// dateText spells a date as R and pandas do in CSV, with the time unless it is midnight.
func dateText(t time.Time) string {
	return strings.TrimSuffix(t.Format(time.DateOnly+" "+timeOfDay), " 00:00:00")
}

// Encoding returns the encoding that has this name in the WHATWG's list or in IANA's.
// The spellings of Python and Windows, such as latin-1 and cp932, are accepted too.
func Encoding(name string) (encoding.Encoding, error) {
	name = strings.ToLower(strings.TrimSpace(name))
	alias := map[string]string{
		"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
		"macroman": "macintosh", "utf8sig": "utf-8", "utf8bom": "utf-8",
	}
	bare := strings.NewReplacer("-", "", "_", "").Replace(name)
	for _, spelling := range []string{name, strings.ReplaceAll(name, "_", "-"), bare, alias[bare]} {
		if e, err := htmlindex.Get(spelling); err == nil && e != encoding.Replacement {
			return e, nil
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return e, nil
		}
	}
	return nil, errors.New("it must name an encoding, such as utf-8, windows-1252, windows-1251, gbk or shift_jis")
}

// chooseEncoding returns the encoding of text that starts so: the one that the text
// itself shows, or else the named one. Nil means that the bytes are left for decode.
func chooseEncoding(start []byte, name string) (e encoding.Encoding, warnings []string, err error) {
	if wide := utf16(start); wide != nil || name == "" || bytes.HasPrefix(start, []byte(byteOrderMark)) {
		return wide, nil, nil
	}
	if e, err = Encoding(name); err != nil || e == utf.UTF8 {
		return e, nil, err
	}
	// One flag serves all files of a job, and other encodings are seldom valid UTF-8 by chance.
	lines := start[:bytes.LastIndexAny(start, "\r\n")+1]
	if utf8.Valid(lines) && utf8.RuneCount(lines) < len(lines) {
		return utf.UTF8, []string{"it is valid UTF-8, so it is read as that and not as " + name}, nil
	}
	return e, nil, nil
}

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

// decode takes bytes that are not UTF-8 as Windows-1252. If they outnumber the
// multi-byte UTF-8 characters, those are valid only by chance, and the whole text is taken so.
func decode(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var mended strings.Builder
	strayLead := 0
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		if size > 1 {
			strayLead--
		} else if r == utf8.RuneError {
			r = charmap.Windows1252.DecodeByte(text[at])
			strayLead++
		}
		mended.WriteRune(r)
		at += size
	}
	if strayLead <= 0 {
		return mended.String()
	}
	text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte has a character
	return text
}

// encodingDoubt says why a cell's text may be garbled, and is empty if it is sound.
func encodingDoubt(cell []byte) string {
	switch {
	case !utf8.Valid(cell):
		return fmt.Sprintf("%.60q is not UTF-8 in the file, and its encoding was guessed to be Windows-1252; name it with --encoding", decode(string(cell)))
	case bytes.Contains(cell, []byte(string(utf8.RuneError))):
		return fmt.Sprintf("%.60q has a character that could not be decoded; check the file, and --encoding", cell)
	}
	return ""
}
