package datafile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

var sheetPath = regexp.MustCompile(`(?i)^(.+?\.(?:xls[xm]|zip))#(.+)$`)

// SplitSheet splits a path of the form "book.xlsx#sheet" or "archive.zip#member". Any other path,
// and one that names a file as it stands, has no sheet.
func SplitSheet(path string) (file, sheet string) {
	if match := sheetPath.FindStringSubmatch(path); match != nil {
		if _, err := os.Stat(path); err != nil {
			return match[1], match[2]
		}
	}
	return path, ""
}

func isZipPath(path string) bool { return strings.EqualFold(filepath.Ext(path), ".zip") }

// packedExtension matches what compression adds to a file's name.
const packedExtension = `(\.(gz|bz2|xz|zst|zip))?$`

var extension = regexp.MustCompile(`(?i)(\.(csv|tsv|tab|txt|dat|svm|libsvm|svmlight|np[yz]|mtx|xls[xm]|parquet|pq))?` + packedExtension)

// Stem returns the name that a path gives its data: that of the sheet, or of the file without its extensions.
func Stem(path string) string {
	switch file, part := SplitSheet(path); {
	case path == Stdin:
		return "stdin"
	case part != "" && !isZipPath(file):
		return CleanText(part)
	default:
		return CleanText(extension.ReplaceAllString(filepath.Base(cmp.Or(part, file)), ""))
	}
}

// Identity tells whether paths lead to the same data.
type Identity struct {
	file  os.FileInfo // nil if there is none
	sheet string
}

// Identify returns a path's identity, given the sheet for a path that names none.
func Identify(path, sheet string) Identity {
	path, own := SplitSheet(path)
	if own != "" || isZipPath(path) {
		sheet = own
	}
	// Opening the file reports any error.
	info, _ := os.Stat(path)
	if path == Stdin {
		info, _ = os.Stdin.Stat()
	}
	return Identity{info, CleanText(sheet)}
}

// Overlaps reports whether both are one file, and not two different sheets of it.
func (a Identity) Overlaps(b Identity) bool {
	return os.SameFile(a.file, b.file) && (a.sheet == "" || b.sheet == "" || strings.EqualFold(a.sheet, b.sheet))
}

// source is the bytes of a file or of a pipe.
type source struct {
	io.Reader
	whole *io.SectionReader // nil for a pipe, and for what is unpacked
	close func()
}

func openSource(ctx context.Context, path string) (*source, error) {
	if path == Stdin {
		return pipeSource(ctx, io.NopCloser(os.Stdin)), nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	release := func() { _ = file.Close() }
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = errors.New("it is a directory")
	}
	if err != nil {
		release()
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return pipeSource(ctx, file), nil
	}
	return &source{Reader: file, whole: io.NewSectionReader(file, 0, info.Size()), close: release}, nil
}

// pipeSource reads a stream in the background, so that cancelling ctx also ends a
// read that is waiting for input.
func pipeSource(ctx context.Context, stream io.ReadCloser) *source {
	r, w := io.Pipe()
	stop := context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(w, stream)
		w.CloseWithError(err)
	}()
	return &source{Reader: r, close: func() {
		stop()
		_, _ = r.Close(), stream.Close()
	}}
}

// replace continues with the bytes that are unpacked from the present ones.
func (s *source) replace(unpacked io.Reader) { s.Reader, s.whole = unpacked, nil }

// randomAccess returns all the bytes, for a format whose directory is at its end.
// A stream is read into memory from unread, which has all of it.
func (s *source) randomAccess(unread io.Reader, budget *Budget) (*io.SectionReader, error) {
	if s.whole != nil {
		return s.whole, nil
	}
	var data pages
	for size := int64(0); ; {
		if err := budget.reserveBytes(pageSize); err != nil {
			return nil, err
		}
		page := bytes.NewBuffer(make([]byte, 0, pageSize+bytes.MinRead))
		n, err := io.CopyN(page, unread, pageSize)
		data, size = append(data, page.Bytes()), size+n
		if errors.Is(err, io.EOF) {
			return io.NewSectionReader(data, 0, size), nil
		} else if err != nil {
			return nil, readFailure(err)
		}
	}
}

// pages holds bytes in pieces of pageSize, so that adding more copies none.
type pages [][]byte

const pageSize = 1<<16 - bytes.MinRead

// ReadAt is for a SectionReader, which keeps within the bytes.
func (p pages) ReadAt(dst []byte, offset int64) (n int, err error) {
	for n < len(dst) {
		at := offset + int64(n)
		n += copy(dst[n:], p[at/pageSize][at%pageSize:])
	}
	return n, nil
}
