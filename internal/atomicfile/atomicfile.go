// Package atomicfile replaces a file in one step, so that an interruption or a
// full disk leaves the earlier file intact.
package atomicfile

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Check reports whether Write could replace path. It leaves nothing behind.
func Check(path string) error {
	out, err := create(path)
	if err != nil {
		return describe(path, err)
	}
	out.release()
	return nil
}

// Write replaces path with what write produces, unless write fails or ctx is
// cancelled first. It follows a symbolic link and keeps the file's permissions.
// A device or a pipe, which cannot be replaced, is written to directly.
func Write(ctx context.Context, path string, write func(io.Writer) error) error {
	out, err := create(path)
	if err != nil {
		return describe(path, err)
	}
	defer out.release()
	if err := out.commit(ctx, write); err != nil {
		return describe(path, err)
	}
	return nil
}

// output is a file on its way to path.
type output struct {
	path string
	temp *os.File // beside path; nil if path is a device or a pipe
}

func create(path string) (*output, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, err
	case err != nil:
		info = nil
	case info.IsDir():
		return nil, errors.New("it is a directory")
	case !info.Mode().IsRegular():
		return &output{path: path}, nil
	default:
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return nil, err
		}
	}
	temp, err := createTemp(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	if info != nil {
		_ = temp.Chmod(info.Mode().Perm()) // some file systems have no permissions
	}
	return &output{path: path, temp: temp}, nil
}

func (o *output) commit(ctx context.Context, write func(io.Writer) error) error {
	if o.temp == nil {
		device, err := os.OpenFile(o.path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(buffered(device, write), device.Close())
	}
	if err := buffered(o.temp, write); err != nil {
		return err
	}
	if err := errors.Join(o.temp.Sync(), o.temp.Close(), ctx.Err()); err != nil {
		return err
	}
	return os.Rename(o.temp.Name(), o.path)
}

func (o *output) release() {
	if o.temp != nil {
		release(o.temp)
	}
}

func buffered(file io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriter(file)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// describe names the user's path in place of the temporary one.
func describe(path string, err error) error {
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
