package stream

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"

	"github.com/kindred/kindred/internal/input/tabular"
)

// MaxPacking bounds the layers of compression, and of archives, since one can be made to hold itself.
const MaxPacking = 3

// ErrPacking says that there are more layers than that.
var ErrPacking = fmt.Errorf("it is compressed more than %d times over; unpack it", MaxPacking)

// Unpack has any compression undone as the bytes are read.
func (s *Stream) Unpack(budget *tabular.Budget) error {
	for range MaxPacking + 1 {
		if _, err := s.Peek(1); err != nil && !errors.Is(err, io.EOF) {
			return tabular.Damaged(err)
		}
		unpacked, err := s.decompress(budget)
		if err != nil || unpacked == nil {
			return err
		}
		s.replace(unpacked)
	}
	return ErrPacking
}

// stickyReader repeats its first error, so that one which is met while peeking is not lost.
type stickyReader struct {
	stream io.Reader
	err    error
}

func (r *stickyReader) Read(dst []byte) (n int, err error) {
	if r.err == nil {
		n, r.err = r.stream.Read(dst)
	}
	if errors.Is(r.err, xz.ErrMemlimit) || errors.Is(r.err, zstd.ErrWindowSizeExceeded) || errors.Is(r.err, zstd.ErrDecoderSizeExceeded) {
		r.err = tabular.ErrWindow
	}
	return n, r.err
}

// decompress returns a reader for the compression that the first bytes show, or nil if they show none.
func (s *Stream) decompress(budget *tabular.Budget) (stream io.Reader, err error) {
	raw := s.Reader
	start, _ := raw.Peek(raw.Size()) // reading on meets any error again
	var frame zstd.Header
	_ = frame.Decode(start) // reading it reports any damage
	switch {
	case s.StartsWith("\x1f\x8b"):
		stream, err = gzip.NewReader(raw)
	case len(start) >= 10 && string(start[:3]) == "BZh" && (string(start[4:10]) == "1AY&SY" || string(start[4:10]) == "\x17rE8P\x90"):
		const largestBlock = 4 * 900_000
		return bzip2.NewReader(raw), budget.ReserveBytes(largestBlock)
	case s.StartsWith("\xfd7zXZ\x00"):
		window := xzWindow(start)
		if err := reserveWindow(window, budget); err != nil {
			return nil, err
		}
		stream, err = xz.NewReader(raw, uint32(max(window, usualWindow)))
	case s.StartsWith("\x28\xb5\x2f\xfd"), frame.Skippable:
		for frame.Skippable { // as pzstd writes before each frame of data
			if _, err := raw.Discard(frame.HeaderSize + int(frame.SkippableSize)); err != nil {
				return nil, tabular.Damaged(err)
			}
			start, _ = raw.Peek(zstd.HeaderMaxSize)
			_ = frame.Decode(start)
		}
		window := frame.WindowSize
		if frame.SingleSegment {
			window = frame.FrameContentSize
		}
		if err := reserveWindow(window, budget); err != nil {
			return nil, err
		}
		window = max(window, usualWindow)
		stream, err = zstd.NewReader(raw, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(window), zstd.WithDecoderMaxMemory(window))
	}
	if err != nil {
		return nil, tabular.Damaged(err)
	}
	return stream, nil
}

// usualWindow is what later blocks may need, however little the first does: that of xz's default preset.
const usualWindow = 8 << 20

func reserveWindow(bytes uint64, budget *tabular.Budget) error {
	if bytes > tabular.MaxWindowBytes {
		return tabular.ErrWindow
	}
	return budget.ReserveBytes(int64(bytes))
}

// xzWindow returns the size of the dictionary that a stream's first block asks for. That is the last
// field of the block's header, before its padding and its checksum.
func xzWindow(start []byte) uint64 {
	const streamHeader = 12
	if len(start) <= streamHeader {
		return 0
	}
	block := start[streamHeader:]
	fields := bytes.TrimRight(block[:min(4*int(block[0]), len(block))], "\x00")
	if len(fields) == 0 {
		return 0
	}
	code := min(fields[len(fields)-1], 40)
	return uint64(2|code&1) << (code/2 + 11)
}
