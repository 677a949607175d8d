//go:build !linux && !darwin

package atomicfile

import (
	"io/fs"
	"os"
)

// On these systems only a file's mode is kept, and no path is taken for an open descriptor.

func mayWrite(string) error { return nil }

func imitate(temp *os.File, _ string, info fs.FileInfo) bool {
	_ = temp.Chmod(info.Mode()) // some file systems have no permissions
	return true
}

func descriptor(string) (func() (*os.File, error), error) { return nil, nil }
