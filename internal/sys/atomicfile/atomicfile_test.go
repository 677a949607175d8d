package atomicfile

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// writing returns a function that writes text and then returns err.
func writing(text string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, _ = io.WriteString(w, text)
		return err
	}
}

func assertHolds(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, want, string(got))
}

func TestFailureLeavesTheEarlierFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "model.json")
	require.NoError(t, Write(t.Context(), path, writing("earlier", nil)))

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	long := strings.Repeat("later", 10_000)
	require.ErrorIs(t, Write(t.Context(), path, writing(long, syscall.ENOSPC)), syscall.ENOSPC)
	require.ErrorIs(t, Write(cancelled, path, writing(long, nil)), context.Canceled)
	require.NoError(t, Check(path))

	assertHolds(t, path, "earlier")
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, entries, 1)
}

func TestAbandonRemovesAWriteUnderWay(t *testing.T) {
	dir := t.TempDir()
	err := Write(t.Context(), filepath.Join(dir, "model.json"), func(io.Writer) error {
		Abandon()
		defer pending.Unlock() // since this process lives on
		entries, err := os.ReadDir(dir)
		assert.Empty(t, entries)
		return err
	})
	require.ErrorIs(t, err, os.ErrClosed)
	assert.Empty(t, pending.files)
}

func TestCheckNamesTheUsersPath(t *testing.T) {
	dir := t.TempDir()
	require.ErrorContains(t, Check(dir), "it is a directory")
	path := filepath.Join(dir, "absent", "model.json")
	require.ErrorContains(t, Check(path), "cannot write "+path)
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need privileges, and there are no permission bits")
	}
	dir := t.TempDir()
	file, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	require.NoError(t, os.WriteFile(file, nil, 0o600))
	require.NoError(t, os.Symlink(file, link))
	require.NoError(t, Write(t.Context(), link, writing("new", nil)))
	assertHolds(t, file, "new")
	info, err := os.Stat(file)
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o600), info.Mode().Perm())
}
