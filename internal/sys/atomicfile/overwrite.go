package atomicfile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
)

// overwrite leaves the file at path alone until all that write produces is at hand.
func overwrite(ctx context.Context, path string, write func(io.Writer) error) error {
	var content bytes.Buffer
	if err := cmp.Or(write(&content), ctx.Err()); err != nil {
		return err
	}
	return overwriteWith(path, content.Bytes())
}

// overwriteWith changes the content of an existing file, and puts the earlier content back if that fails.
func overwriteWith(path string, content []byte) (err error) {
	pending.Lock() // so that Abandon waits for a whole file
	defer pending.Unlock()
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil { // it may be write-only
		if file, err = os.OpenFile(path, os.O_WRONLY, 0); err != nil {
			return err
		}
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	put := func(part []byte, at int64) error {
		_, err := file.WriteAt(part, at)
		return cmp.Or(err, file.Sync())
	}
	shared := min(size, int64(len(content)))
	earlier := make([]byte, shared)
	saved, _ := file.ReadAt(earlier, 0) // what cannot be read cannot be put back

	// The part that needs new space goes first, so that a full disk shows before anything is lost.
	if err = put(content[shared:], shared); err == nil {
		if err = put(content[:shared], 0); err == nil {
			return file.Truncate(int64(len(content)))
		}
		_ = put(earlier[:saved], 0) // the first failure is the one to report
	}
	_ = file.Truncate(size)
	return err
}
