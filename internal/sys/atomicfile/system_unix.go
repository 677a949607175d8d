//go:build linux || darwin

package atomicfile

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

func mayWrite(path string) error {
	return unix.Faccessat(unix.AT_FDCWD, path, unix.W_OK, unix.AT_EACCESS)
}

// imitate gives temp the owner and mode of the file at path, and reports whether it can then pass for
// that file. It cannot if the file has other names, or extended attributes such as an access list.
func imitate(temp *os.File, path string, info fs.FileInfo) bool {
	want := info.Sys().(*syscall.Stat_t)
	if want.Nlink > 1 {
		return false
	}
	// The outcome is what counts: some file systems refuse these, and give all files the same.
	_ = temp.Chmod(info.Mode())
	_ = temp.Chown(int(want.Uid), int(want.Gid))
	made, err := temp.Stat()
	if err != nil {
		return false
	}
	got := made.Sys().(*syscall.Stat_t)
	return got.Uid == want.Uid && got.Gid == want.Gid && got.Mode == want.Mode && maps.Equal(attributes(temp.Name()), attributes(path))
}

// attributes returns those of a file's extended attributes that can be read.
func attributes(path string) map[string]string {
	buffer := make([]byte, 1<<16) // Linux's limit
	n, err := unix.Listxattr(path, buffer)
	if err != nil {
		return nil
	}
	all := map[string]string{}
	for name := range strings.SplitSeq(string(buffer[:n]), "\x00") {
		if n, err := unix.Getxattr(path, name, buffer); err == nil {
			all[name] = string(buffer[:n])
		}
	}
	return all
}

// descriptorPath matches the name of an open descriptor. Its groups are the process, if named, and the number.
var descriptorPath = regexp.MustCompile(`^/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

// descriptor returns a way to write to the open descriptor that path leads to, or nil if it leads to none.
// Opening such a path anew would lose the descriptor's position, and the shell's >>.
func descriptor(path string) (func() (*os.File, error), error) {
	for {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return nil, err
		}
		path = filepath.Join(dir, name)
		if match := descriptorPath.FindStringSubmatch(path); match != nil {
			if self, _ := os.Readlink("/proc/self"); match[1] != "" && match[1] != self {
				return func() (*os.File, error) { return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0) }, mayWrite(path)
			}
			fd, _ := strconv.Atoi(match[2]) // the path exists, so the number is small
			return duplicate(fd, path)
		}
		target, err := os.Readlink(path)
		if err != nil {
			return nil, nil //nolint:nilerr // it is no link
		}
		path = target
		if !filepath.IsAbs(target) {
			path = dir + "/" + target
		}
	}
}

func duplicate(fd int, name string) (func() (*os.File, error), error) {
	var stat unix.Stat_t
	flags, err := unix.FcntlInt(uintptr(fd), unix.F_GETFL, 0)
	// A descriptor of no type is one of the Go runtime's own.
	if err != nil || flags&unix.O_ACCMODE == unix.O_RDONLY || unix.Fstat(fd, &stat) != nil || stat.Mode&unix.S_IFMT == 0 {
		return nil, errors.New("it is not open for writing")
	}
	return func() (*os.File, error) {
		if at, err := unix.Seek(fd, 0, unix.SEEK_CUR); err == nil && flags&unix.O_APPEND == 0 && at < stat.Size {
			if err := unix.Ftruncate(fd, at); err != nil { // or the end of a longer, earlier content would remain
				return nil, err
			}
		}
		own, err := unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0)
		if err != nil {
			return nil, err
		}
		return os.NewFile(uintptr(own), name), nil
	}, nil
}
