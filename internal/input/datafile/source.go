package datafile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"regexp"
	"strings"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

var sheetPath = regexp.MustCompile(`(?i)^(.+?\.xls[xm])#(.+)$`)

// SplitSheet splits a path of the form "book.xlsx#sheet". Any other path, and one
// that names a file as it stands, has no sheet.
func SplitSheet(path string) (file, sheet string) {
	if match := sheetPath.FindStringSubmatch(path); match != nil {
		if _, err := os.Stat(path); err != nil {
			return match[1], match[2]
		}
	}
	return path, ""
}

// Identity tells whether paths lead to the same data.
type Identity struct {
	file  os.FileInfo // nil if there is none
	sheet string
}

// Identify returns a path's identity, given the sheet for a path that names none.
func Identify(path, sheet string) Identity {
	path, own := SplitSheet(path)
	if own != "" {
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
	whole *io.SectionReader // nil for a pipe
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

// randomAccess returns all the bytes, for a format whose directory is at its end.
// A pipe is read into memory from unread, which has all of it.
func (s *source) randomAccess(unread io.Reader, budget *Budget) (*io.SectionReader, error) {
	if s.whole != nil {
		return s.whole, nil
	}
	const step = 1 << 16
	var data bytes.Buffer
	for {
		if err := budget.reserveBytes(2 * step); err != nil { // a buffer grows by doubling
			return nil, err
		}
		if _, err := io.CopyN(&data, unread, step); errors.Is(err, io.EOF) {
			return io.NewSectionReader(bytes.NewReader(data.Bytes()), 0, int64(data.Len())), nil
		} else if err != nil {
			return nil, err
		}
	}
}
