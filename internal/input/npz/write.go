package npz

import (
	"archive/zip"
	"io"
	"slices"
)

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
		for part := range slices.Chunk(bytesOf(entry.Values), 8*chunk) {
			if hostIsBigEndian {
				part = slices.Clone(part)
				swapBytes(part, 8)
			}
			if _, err := stream.Write(part); err != nil {
				return err
			}
		}
	}
	return archive.Close()
}
