package npz

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// An .npy stream is magic, two bytes of version, the length of the header, the
// header (a Python dictionary) and the values.
const magic = "\x93NUMPY"

// maxHeader is far above the 128 bytes that NumPy writes for a numeric array.
const maxHeader = 1 << 16

var (
	descrField = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([^'"]*)['"]`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
	textKind   = regexp.MustCompile(`^[SU]([1-9]\d{0,4})$`)
	digits     = regexp.MustCompile(`\d+`)

	errHeader = errors.New("it does not have the header of a plain NumPy array")
)

func readHeader(r io.Reader) (*Array, error) {
	var start [len(magic) + 2]byte
	if _, err := io.ReadFull(r, start[:]); err != nil || string(start[:len(magic)]) != magic {
		return nil, errHeader
	}
	var length [4]byte
	lengthSize := len(length)
	if version := start[len(magic)]; version == 1 {
		lengthSize = 2
	}
	if _, err := io.ReadFull(r, length[:lengthSize]); err != nil {
		return nil, damaged(err)
	}
	size := binary.LittleEndian.Uint32(length[:])
	if size > maxHeader {
		return nil, fmt.Errorf("its header is longer than the limit of %d bytes", maxHeader)
	}
	text := make([]byte, size)
	if _, err := io.ReadFull(r, text); err != nil {
		return nil, damaged(err)
	}
	array, err := parseHeader(string(text))
	if err != nil {
		return nil, err
	}
	array.headerSize = len(start) + lengthSize + len(text)
	return array, nil
}

func parseHeader(text string) (*Array, error) {
	descr := descrField.FindStringSubmatch(text)
	order := orderField.FindStringSubmatch(text)
	shape := shapeField.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return nil, errHeader
	}
	array := &Array{kind: descr[2], bigEndian: descr[1] == ">", fortran: order[1] == "True"}
	if text := textKind.FindStringSubmatch(array.kind); text != nil {
		array.width, _ = strconv.Atoi(text[1]) // it has at most five digits
		if array.kind[0] == 'U' {
			array.width *= 4
		}
	} else if decoders[array.kind] != nil {
		array.width = int(array.kind[1] - '0')
	} else {
		return nil, typeError(array.kind)
	}
	for _, field := range digits.FindAllString(shape[1], -1) {
		size, err := strconv.Atoi(field)
		if err != nil {
			return nil, errHeader
		}
		array.Shape = append(array.Shape, size)
	}
	return array, nil
}

func typeError(kind string) error {
	return fmt.Errorf("its type %q is not float, integer or boolean; convert it with astype(float), or labels with astype(str)", kind)
}

// header returns all that precedes the values of a row-major float64 array.
func header(shape []int) []byte {
	const alignment, start = 64, magic + "\x01\x00"
	text := "{'descr': '<f8', 'fortran_order': False, 'shape': ("
	for _, size := range shape {
		text += strconv.Itoa(size) + ","
	}
	text += ")}"
	text += strings.Repeat(" ", alignment-1-(len(start)+2+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(start), uint16(len(text))), text...)
}
