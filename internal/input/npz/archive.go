// Package npz reads NumPy's .npy arrays and .npz archives, and writes the archives.
package npz

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"
)

// maxDeflateRatio is the most by which the deflate format can expand its input.
const maxDeflateRatio = 1032

// Archive is an open .npz file.
type Archive struct {
	// Names lists the arrays in the order in which they are stored.
	Names []string

	entries []*zip.File
	size    int64
}

// NewArchive reads the directory of the archive in the first size bytes of r.
func NewArchive(r io.ReaderAt, size int64) (*Archive, error) {
	directory, err := zip.NewReader(r, size)
	if err != nil {
		return nil, fmt.Errorf("the archive is truncated or damaged: %w", err)
	}
	directory.RegisterDecompressor(zip.Deflate, flate.NewReader)
	archive := &Archive{size: size}
	for _, entry := range directory.File {
		if name, isArray := strings.CutSuffix(entry.Name, ".npy"); isArray {
			archive.Names = append(archive.Names, name)
			archive.entries = append(archive.entries, entry)
		}
	}
	if len(archive.Names) == 0 {
		return nil, errors.New("the archive has no arrays")
	}
	return archive, nil
}

// Array reads the header of array Names[i], and checks that the archive is large
// enough to hold what the header promises.
func (a *Archive) Array(i int) (_ *Array, err error) {
	defer func() { err = (&Array{Name: a.Names[i]}).Fault(err) }()
	entry := a.entries[i]
	stream, err := entry.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = stream.Close() }()
	array, err := readHeader(stream)
	if err != nil {
		return nil, err
	}
	array.Name = a.Names[i]
	array.open = func() (io.ReadCloser, error) {
		stream, err := entry.Open()
		if err != nil {
			return nil, err
		}
		_, err = io.CopyN(io.Discard, stream, int64(array.headerSize))
		return stream, err
	}
	room := float64(min(entry.CompressedSize64, uint64(a.size)))
	if entry.Method != zip.Store {
		room *= maxDeflateRatio
	}
	if array.bytes() > room || array.bytes() != float64(entry.UncompressedSize64)-float64(array.headerSize) {
		return nil, array.falsePromise()
	}
	return array, nil
}

// Entry is a float64 array to be written, with its values in row-major order.
type Entry struct {
	Name   string
	Shape  []int
	Values []float64
}

// Write writes an uncompressed archive, as numpy.savez does.
func Write(w io.Writer, entries ...Entry) error {
	archive := zip.NewWriter(w)
	for _, entry := range entries {
		stream, err := archive.CreateHeader(&zip.FileHeader{Name: entry.Name + ".npy", Method: zip.Store})
		if err != nil {
			return err
		}
		if _, err := stream.Write(header(entry.Shape)); err != nil {
			return err
		}
		for part := range slices.Chunk(entry.Values, chunk) {
			if err := binary.Write(stream, binary.LittleEndian, part); err != nil {
				return err
			}
		}
	}
	return archive.Close()
}
