// Package atomicfile writes a file where cp would, but so that an interruption or a
// full disk leaves the earlier file intact.
package atomicfile

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// Check reports whether Write could write to path. It changes nothing.
func Check(path string) error {
	out, err := locate(path)
	if err != nil {
		return describe(path, err)
	}
	out.release()
	return nil
}

// Write gives path what write produces, unless write fails or ctx is cancelled first.
//
// A file is replaced in one step if only its content would differ afterwards, and is otherwise overwritten.
// A device, a pipe or an open descriptor such as /dev/stdout is written to directly.
func Write(ctx context.Context, path string, write func(io.Writer) error) error {
	out, err := locate(path)
	if err != nil {
		return describe(path, err)
	}
	defer out.release()
	if err := out.commit(ctx, write); err != nil {
		return describe(path, err)
	}
	return nil
}

// output is a file on its way to path. With neither a stream nor a temp, path is overwritten.
type output struct {
	path   string
	stream func() (*os.File, error) // opens what is written to directly
	temp   *os.File                 // beside path, to take its place
}

func locate(path string) (*output, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if target, err := os.Readlink(path); err == nil {
			return nil, fmt.Errorf("it is a link to %s, which does not exist", target)
		}
		dir, _ := filepath.Split(path)
		temp, err := createTemp(dir)
		return &output{path: path, temp: temp}, err
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a directory")
	}
	if stream, err := descriptor(path); stream != nil || err != nil {
		return &output{stream: stream}, err
	}
	if err := writable(path, info); err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return &output{stream: func() (*os.File, error) { return os.OpenFile(path, os.O_WRONLY, 0) }}, nil
	}
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return nil, err
	}
	return &output{path: path, temp: replacement(path, info)}, nil
}

func writable(path string, info fs.FileInfo) error {
	if info.Mode()&fs.ModeNamedPipe != 0 { // opening it would wait for a reader, and closing it would end the reader's input
		return mayWrite(path)
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

// replacement returns a temporary file that can pass for the one at path, or nil if there can be none.
func replacement(path string, info fs.FileInfo) *os.File {
	dir, _ := filepath.Split(path)
	temp, err := createTemp(dir)
	if err != nil {
		return nil
	}
	if !imitate(temp, path, info) {
		release(temp)
		return nil
	}
	return temp
}

func (o *output) commit(ctx context.Context, write func(io.Writer) error) error {
	switch {
	case o.stream != nil:
		stream, err := o.stream()
		if err != nil {
			return err
		}
		return errors.Join(buffered(stream, write), stream.Close())
	case o.temp == nil:
		return overwrite(ctx, o.path, write)
	}
	if err := buffered(o.temp, write); err != nil {
		return err
	}
	if err := errors.Join(o.temp.Sync(), o.temp.Close(), ctx.Err()); err != nil {
		return err
	}
	if os.Rename(o.temp.Name(), o.path) == nil {
		return nil
	}
	// Only the refusal shows for certain that path is a mount point, as a file bound into a container is.
	content, err := os.ReadFile(o.temp.Name())
	if err != nil {
		return err
	}
	return overwriteWith(o.path, content)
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

// pending has the temporary files that exist now.
var pending = struct {
	sync.Mutex
	files map[*os.File]bool
}{files: map[*os.File]bool{}}

// Abandon removes the temporary files of the writes under way. It is for a process that
// is about to exit: those writes, and any later one, never return.
func Abandon() {
	pending.Lock() // for good, so that no file appears between now and the exit
	for temp := range pending.files {
		remove(temp)
	}
}

// createTemp, unlike os.CreateTemp, leaves the file's permissions to the umask.
// dir is as filepath.Split gives it: cleaning it would misread a .. that follows a link.
func createTemp(dir string) (*os.File, error) {
	pending.Lock()
	defer pending.Unlock()
	temp, err := os.OpenFile(dir+".kindred-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		pending.files[temp] = true
	}
	return temp, err
}

// release removes a temporary file, unless it has been renamed.
func release(temp *os.File) {
	remove(temp)
	pending.Lock()
	defer pending.Unlock()
	delete(pending.files, temp)
}

func remove(temp *os.File) {
	_ = temp.Close() // Windows cannot remove an open file
	_ = os.Remove(temp.Name())
}
