package npz

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"unicode/utf8"
	"unsafe"

	"github.com/kindred/kindred/internal/sys/memory"
)

// chunk is the number of values read at once: few enough to be still in the cache
// when their checksum is taken.
const chunk = 1 << 15

var hostIsBigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// Array is an array whose header has been read.
type Array struct {
	Name  string // in its archive, and otherwise empty
	Shape []int

	kind               string // NumPy's code without the byte order, such as "f8"
	width              int    // bytes in a value
	bigEndian, fortran bool
	headerSize         int
	open               func() (io.ReadCloser, error) // gives the bytes after the header
}

// NewArray reads the header of an .npy stream, whose values can then be read once. The stream
// has size bytes, or an unknown number if that is negative.
func NewArray(stream io.Reader, size int64) (*Array, error) {
	array, err := readHeader(stream)
	if err != nil {
		return nil, err
	}
	if array.bytes() >= 1<<53 || size >= 0 && array.bytes() != float64(size)-float64(array.headerSize) {
		return nil, array.falsePromise()
	}
	array.open = func() (io.ReadCloser, error) { return io.NopCloser(stream), nil }
	return array, nil
}

// bytes returns the size of the values, in a type that does not overflow.
func (a *Array) bytes() float64 {
	bytes := float64(a.width)
	for _, size := range a.Shape {
		bytes *= float64(size)
	}
	return bytes
}

// Fault puts the array's name, if it has one, before an error that is not nil.
func (a *Array) Fault(err error) error {
	if err == nil || a.Name == "" {
		return err
	}
	return fmt.Errorf("array %s: %w", a.Name, err)
}

func (a *Array) falsePromise() error {
	return fmt.Errorf("its header promises the shape %v, which is not what the file holds", a.Shape)
}

// decoders convert values in the host's byte order to float64, for each kind.
var decoders = map[string]func(dst []float64, raw []byte){
	"f8": decode[float64], "f4": decode[float32], "f2": decodeHalf, "b1": decode[uint8],
	"i8": decode[int64], "i4": decode[int32], "i2": decode[int16], "i1": decode[int8],
	"u8": decode[uint64], "u4": decode[uint32], "u2": decode[uint16], "u1": decode[uint8],
}

func decode[T float64 | float32 | int64 | int32 | int16 | int8 | uint64 | uint32 | uint16 | uint8](dst []float64, raw []byte) {
	for i, value := range unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(raw))), len(dst)) {
		dst[i] = float64(value)
	}
}

// decodeHalf converts IEEE 754 numbers of 16 bits: a sign, five of exponent and ten of fraction.
func decodeHalf(dst []float64, raw []byte) {
	for i := range dst {
		bits := binary.NativeEndian.Uint16(raw[2*i:])
		switch exponent, fraction := int(bits>>10&31), float64(bits&1023); {
		case exponent == 0:
			dst[i] = math.Ldexp(fraction, -24)
		case exponent < 31:
			dst[i] = math.Ldexp(1024+fraction, exponent-25)
		case fraction == 0:
			dst[i] = math.Inf(1)
		default:
			dst[i] = math.NaN()
		}
		if bits>>15 == 1 {
			dst[i] = -dst[i]
		}
	}
}

// bytesOf returns the memory of values.
func bytesOf(values []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
}

// Len returns the number of values.
func (a *Array) Len() int {
	n := 1
	for _, size := range a.Shape {
		n *= size
	}
	return n
}

// Transpose reverses the order of the axes. It moves no value, as Read puts each in its place.
func (a *Array) Transpose() {
	slices.Reverse(a.Shape)
	a.fortran = !a.fortran
}

// IsText reports whether the values are strings.
func (a *Array) IsText() bool { return decoders[a.kind] == nil }

// Bytes returns the size of the values in the file.
func (a *Array) Bytes() int64 { return int64(a.bytes()) }

// Read returns the numbers in row-major order, and verifies any checksum.
func (a *Array) Read(ctx context.Context) ([]float64, error) {
	if a.IsText() {
		return nil, a.Fault(typeError(a.kind))
	}
	values := memory.Make[float64](a.Len())
	return values, a.consume(func(stream io.Reader) error {
		read := a.reader(stream)
		if a.fortran {
			read = transposing(read, values, a.Shape)
		}
		for part := range slices.Chunk(values, chunk) {
			if err := cmp.Or(ctx.Err(), read(part)); err != nil {
				return err
			}
		}
		return nil
	})
}

// Strings returns the values of an array of text, in the order in which they are stored.
func (a *Array) Strings() (values []string, err error) {
	if !a.IsText() {
		return nil, a.Fault(errors.New("it is not text"))
	}
	var order binary.ByteOrder = binary.LittleEndian
	if a.bigEndian {
		order = binary.BigEndian
	}
	err = a.consume(func(stream io.Reader) error {
		raw := make([]byte, a.width)
		for range a.Len() {
			if _, err := io.ReadFull(stream, raw); err != nil {
				return err
			}
			text := raw
			if a.kind[0] == 'U' {
				text = nil
				for code := range slices.Chunk(raw, 4) {
					text = utf8.AppendRune(text, rune(order.Uint32(code)))
				}
			}
			values = append(values, string(bytes.TrimRight(text, "\x00")))
		}
		return nil
	})
	return values, err
}

// consume has read take all the values, and checks that nothing follows them. A checksum is
// compared on reaching the end.
func (a *Array) consume(read func(io.Reader) error) (err error) {
	defer func() { err = a.Fault(err) }()
	stream, err := a.open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = stream.Close() }()
	if err := read(stream); errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	} else if err != nil {
		return damaged(err)
	}
	if _, err := io.CopyN(io.Discard, stream, 1); err == nil {
		return a.falsePromise()
	} else if !errors.Is(err, io.EOF) {
		return damaged(err)
	}
	return nil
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
			for value := range slices.Chunk(raw, a.width) {
				slices.Reverse(value)
			}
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
