package lines

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf "golang.org/x/text/encoding/unicode"

	"github.com/kindred/kindred/internal/input/tabular"
)

// Peek shows at most BufferBytes, less any ByteOrderMark.
const (
	BufferBytes   = 64 << 10
	ByteOrderMark = "\ufeff"
)

var errNotText = errors.New("this is not a CSV, TSV, .xlsx, Parquet, LIBSVM, MatrixMarket, .npy or .npz file, or is text with a zero byte in it; " +
	"the compressions read are gzip, bzip2, xz, zstd and zip")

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
	if wide := UTF16(start); wide != nil || name == "" || bytes.HasPrefix(start, []byte(ByteOrderMark)) {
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

// UTF16 recognizes UTF-16 by its byte-order mark, or by the zero half of a first
// ASCII character. It returns nil for other text.
func UTF16(start []byte) encoding.Encoding {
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

func isTar(start []byte) bool {
	const magicAt = 257
	return len(start) > magicAt && bytes.HasPrefix(start[magicAt:], []byte("ustar")) && bytes.IndexByte(start, 0) >= 0
}

// NewReader undoes the encoding, and drops a byte-order mark. With no encoding
// named, what remains is taken as UTF-8 or Windows-1252, which agree on all that numbers
// and delimiters use, so that only the cells kept as text need decoding.
func NewReader(raw io.Reader, encodingName string) (*Reader, error) {
	r := new(Reader)
	err := r.fill(raw)
	var named encoding.Encoding
	if err == nil {
		named, r.Warnings, err = chooseEncoding(r.Peek(), encodingName)
	}
	if named != nil {
		err = r.fill(named.NewDecoder().Reader(r.text))
	}
	start := r.Peek()
	switch {
	case err != nil:
		return nil, err
	case isTar(start):
		return nil, errors.New("this is a tar archive; unpack it with tar -xf, and give the files in it")
	case bytes.IndexByte(start, 0) >= 0:
		return nil, errNotText
	case bytes.HasPrefix(start, []byte(ByteOrderMark)):
		_, err = r.text.Discard(len(ByteOrderMark))
	}
	if r.Newline = '\n'; bytes.Count(start, []byte{'\r'}) > 2*bytes.Count(start, []byte{'\n'})+1 {
		r.Newline = '\r' // as Excel for Mac can write
	}
	return r, err
}

// fill continues with that text, and buffers its start.
func (r *Reader) fill(text io.Reader) error {
	r.text = bufio.NewReaderSize(text, BufferBytes)
	if _, err := r.text.Peek(BufferBytes); err != nil && !errors.Is(err, io.EOF) {
		return tabular.Damaged(err)
	}
	return nil
}
