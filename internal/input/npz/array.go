package npz

import (
	"archive/zip"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"unsafe"

	"github.com/kindred/kindred/internal/sys/memory"
)

// chunk is the number of values read at once: few enough to be still in the cache
// when their checksum is taken.
const chunk = 1 << 15

var hostIsBigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// Array is an array whose header has been read.
type Array struct {
	Shape []int

	kind               string // NumPy's code without the byte order, such as "f8"
	width              int    // bytes in a value
	bigEndian, fortran bool
	headerSize         int
	entry              *zip.File
}

// decoders convert values in the host's byte order to float64, for each kind.
var decoders = map[string]func(dst []float64, raw []byte){
	"f8": decode[float64], "f4": decode[float32], "b1": decode[uint8],
	"i8": decode[int64], "i4": decode[int32], "i2": decode[int16], "i1": decode[int8],
	"u8": decode[uint64], "u4": decode[uint32], "u2": decode[uint16], "u1": decode[uint8],
}

func decode[T float64 | float32 | int64 | int32 | int16 | int8 | uint64 | uint32 | uint16 | uint8](dst []float64, raw []byte) {
	for i, value := range unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(raw))), len(dst)) {
		dst[i] = float64(value)
	}
}

// bytesOf returns the memory of values.
func bytesOf(values []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
}

// swapBytes reverses the byte order of values of the given width.
func swapBytes(raw []byte, width int) {
	for value := range slices.Chunk(raw, width) {
		slices.Reverse(value)
	}
}

// Len returns the number of values.
func (a *Array) Len() int {
	n := 1
	for _, size := range a.Shape {
		n *= size
	}
	return n
}

// Read returns the values in row-major order, and verifies their checksum.
func (a *Array) Read(ctx context.Context) ([]float64, error) {
	stream, err := a.entry.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = stream.Close() }()
	if _, err := io.CopyN(io.Discard, stream, int64(a.headerSize)); err != nil {
		return nil, damaged(err)
	}

	values := memory.Make[float64](a.Len())
	read := a.reader(stream)
	if a.fortran {
		read = transposing(read, values, a.Shape)
	}
	for part := range slices.Chunk(values, chunk) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := read(part); err != nil {
			return nil, damaged(err)
		}
	}
	// The checksum is compared on reaching the end.
	if _, err := io.Copy(io.Discard, stream); err != nil {
		return nil, damaged(err)
	}
	return values, nil
}

func damaged(err error) error { return fmt.Errorf("it is truncated or damaged: %w", err) }

// reader returns a function that fills its argument with the next values.
// Those that are already float64 go straight to their place.
func (a *Array) reader(stream io.Reader) func([]float64) error {
	var scratch []float64
	if a.kind != "f8" {
		scratch = make([]float64, chunk)
	}
	return func(dst []float64) error {
		raw := bytesOf(dst)
		if scratch != nil {
			raw = bytesOf(scratch)[:len(dst)*a.width]
		}
		if _, err := io.ReadFull(stream, raw); err != nil {
			return err
		}
		if a.bigEndian != hostIsBigEndian {
			swapBytes(raw, a.width)
		}
		if scratch != nil {
			decoders[a.kind](dst, raw)
		}
		return nil
	}
}

// transposing wraps read for a column-major stream: the function that it returns
// reads as many values as its argument has, and puts each in its row-major place
// in values.
func transposing(read func([]float64) error, values []float64, shape []int) func([]float64) error {
	strides := make([]int, len(shape))
	for axis, stride := len(shape)-1, 1; axis >= 0; axis-- {
		strides[axis] = stride
		stride *= shape[axis]
	}
	buffer, index, at := make([]float64, chunk), make([]int, len(shape)), 0
	return func(part []float64) error {
		if err := read(buffer[:len(part)]); err != nil {
			return err
		}
		for _, value := range buffer[:len(part)] {
			values[at] = value
			for axis, size := range shape {
				at += strides[axis]
				index[axis]++
				if index[axis] < size {
					break
				}
				at -= size * strides[axis]
				index[axis] = 0
			}
		}
		return nil
	}
}
