// Package stream gives the bytes of a file or of a pipe, without any compression or zip archive around them.
package stream

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"os"

	"github.com/kindred/kindred/internal/input/tabular"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// PackedExtension matches what compression adds to a file's name.
const PackedExtension = `(\.(gz|bz2|xz|zst|zip))?$`

// Stream is the bytes of a file or of a pipe.
type Stream struct {
	*bufio.Reader
	Whole *io.SectionReader // nil for a pipe, and for what is unpacked
	Close func()
}

// Open opens a path, which may be Stdin.
func Open(ctx context.Context, path string) (*Stream, error) {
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
	return &Stream{Reader: bufio.NewReader(file), Whole: io.NewSectionReader(file, 0, info.Size()), Close: release}, nil
}

// pipeSource reads a stream in the background, so that cancelling ctx also ends a
// read that is waiting for input.
func pipeSource(ctx context.Context, stream io.ReadCloser) *Stream {
	r, w := io.Pipe()
	stop := context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(w, stream)
		w.CloseWithError(err)
	}()
	return &Stream{Reader: bufio.NewReader(r), Close: func() {
		stop()
		_, _ = r.Close(), stream.Close()
	}}
}

// replace continues with the bytes that are unpacked from the present ones.
func (s *Stream) replace(unpacked io.Reader) {
	s.Reader, s.Whole = bufio.NewReader(&stickyReader{stream: unpacked}), nil
}

// RandomAccess returns all the bytes, for a format whose directory is at its end.
// A stream is read into memory.
func (s *Stream) RandomAccess(budget *tabular.Budget) (*io.SectionReader, error) {
	if s.Whole != nil {
		return s.Whole, nil
	}
	var data pages
	for size := int64(0); ; {
		if err := budget.ReserveBytes(pageSize); err != nil {
			return nil, err
		}
		page := bytes.NewBuffer(make([]byte, 0, pageSize+bytes.MinRead))
		n, err := io.CopyN(page, s, pageSize)
		data, size = append(data, page.Bytes()), size+n
		if errors.Is(err, io.EOF) {
			return io.NewSectionReader(data, 0, size), nil
		} else if err != nil {
			return nil, tabular.Damaged(err)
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

// StartsWith reports whether the bytes that have not been read start so.
func (s *Stream) StartsWith(magic string) bool {
	start, _ := s.Peek(len(magic)) // reading on meets any error again
	return string(start) == magic
}
