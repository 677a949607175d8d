package atomicfile

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

const (
	model, earlier = "model.json", "the earlier model"
	nobody         = 65534
)

// withModel moves to a new directory that is open to all, and has a model.
func withModel(t *testing.T, mode fs.FileMode) {
	t.Helper()
	t.Chdir(t.TempDir())
	require.NoError(t, os.Chmod(".", 0o777))
	require.NoError(t, os.WriteFile(model, []byte(earlier), mode))
	require.NoError(t, os.Chmod(model, mode))
}

// unprivileged runs do as a user to whom permissions apply.
func unprivileged(t *testing.T, do func()) {
	t.Helper()
	if os.Geteuid() == 0 {
		if err := syscall.Seteuid(nobody); err != nil {
			t.Skip("root cannot become another user here:", err)
		}
		defer func() { require.NoError(t, syscall.Seteuid(0)) }()
	}
	do()
}

// assertRewrites checks that failures leave the model, and that path then takes a longer and a shorter text.
func assertRewrites(t *testing.T, path string) {
	t.Helper()
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	require.NoError(t, Check(path))
	require.ErrorIs(t, Write(t.Context(), path, writing("half", assert.AnError)), assert.AnError)
	require.ErrorIs(t, Write(cancelled, path, writing("whole", nil)), context.Canceled)
	assertHolds(t, model, earlier)
	for _, text := range []string{strings.Repeat("long", 5000), "short"} {
		require.NoError(t, Write(t.Context(), path, writing(text, nil)))
		assertHolds(t, model, text)
	}
	assert.Empty(t, pending.files)
}

func assertRefuses(t *testing.T, path, says string) {
	t.Helper()
	require.ErrorContains(t, Check(path), says)
	require.ErrorContains(t, Write(t.Context(), path, writing("new", nil)), says)
	assertHolds(t, model, earlier)
}

func TestReadOnlyIsRefused(t *testing.T) {
	withModel(t, 0o444)
	require.NoError(t, syscall.Mkfifo("pipe", 0o444))
	unprivileged(t, func() {
		assertRefuses(t, model, "permission denied")
		assertRefuses(t, "pipe", "permission denied")
	})
}

func TestDanglingLinkIsRefused(t *testing.T) {
	withModel(t, 0o600)
	require.NoError(t, os.Symlink("absent", "link"))
	assertRefuses(t, "link", "it is a link to absent, which does not exist")
	assert.NoFileExists(t, "absent")
}

func TestWritableFileInAReadOnlyDirectory(t *testing.T) {
	withModel(t, 0o666)
	require.NoError(t, os.Chmod(".", 0o555))
	defer func() { assert.NoError(t, os.Chmod(".", 0o700)) }()
	unprivileged(t, func() {
		assertRefuses(t, "new.json", "permission denied")
		assertRewrites(t, model)
	})
}

func TestHardLinksStayOneFile(t *testing.T) {
	withModel(t, 0o600)
	require.NoError(t, os.Link(model, "other"))
	assertRewrites(t, "other")
}

func TestBoundFile(t *testing.T) {
	withModel(t, 0o600)
	require.NoError(t, os.WriteFile("bound", nil, 0o600))
	if err := unix.Mount(model, "bound", "", unix.MS_BIND, ""); err != nil {
		t.Skip("cannot mount here:", err)
	}
	defer func() { assert.NoError(t, unix.Unmount("bound", 0)) }()
	assertRewrites(t, "bound")
}

func TestOwnerSurvives(t *testing.T) {
	for _, run := range []func(*testing.T, func()){unprivileged, func(_ *testing.T, do func()) { do() }} {
		withModel(t, 0o666)
		if err := os.Chown(model, 1234, 5678); err != nil {
			t.Skip("cannot give a file away here:", err)
		}
		run(t, func() { assertRewrites(t, model) })
		var stat unix.Stat_t
		require.NoError(t, unix.Stat(model, &stat))
		assert.Equal(t, []uint32{1234, 5678, 0o666}, []uint32{stat.Uid, stat.Gid, stat.Mode & 0o777})
	}
}

func TestAttributesSurvive(t *testing.T) {
	withModel(t, 0o600)
	if err := unix.Setxattr(model, "user.study", []byte("a"), 0); err != nil {
		t.Skip("no extended attributes here:", err)
	}
	assertRewrites(t, model)
	assert.Equal(t, "a", attributes(model)["user.study"])
}

func TestOrdinaryFileIsReplacedInOneStep(t *testing.T) {
	withModel(t, 0o640)
	reader, err := os.Open(model)
	require.NoError(t, err)
	assertRewrites(t, model)
	assertHolds(t, fmt.Sprint("/dev/fd/", reader.Fd()), earlier)
	assert.NoError(t, reader.Close())
}

// The limit on a file's size stands in for a full disk. The write fails beyond the earlier content, or within it.
func TestFailedOverwriteIsUndone(t *testing.T) {
	const unit = 100_000 // the limit also binds the files that go test writes
	earlier := strings.Repeat("e", 3*unit)
	withModel(t, 0o600)
	require.NoError(t, os.WriteFile(model, []byte(earlier), 0o600))
	require.NoError(t, os.Link(model, "other"))
	var limit syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	for room, size := range map[uint64]int{4 * unit: 5 * unit, unit: 2 * unit} {
		require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: room, Max: limit.Max}))
		err := Write(t.Context(), model, writing(strings.Repeat("x", size), nil))
		require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
		require.ErrorIs(t, err, syscall.EFBIG)
		assertHolds(t, model, earlier)
	}
}

func TestDescriptorKeepsItsPlace(t *testing.T) {
	for flag, want := range map[int]string{os.O_APPEND: earlier + "<new>", os.O_TRUNC: "<new>", 0: "<new>"} {
		withModel(t, 0o600)
		log, err := os.OpenFile(model, os.O_WRONLY|flag, 0)
		require.NoError(t, err)
		require.NoError(t, os.Symlink(fmt.Sprint("/dev/fd/", log.Fd()), "stdout"))
		_, err = log.WriteString("<")
		require.NoError(t, err)
		require.NoError(t, Check("stdout"))
		require.NoError(t, Write(t.Context(), "stdout", writing("new", nil)))
		_, err = log.WriteString(">")
		require.NoError(t, err)
		require.NoError(t, log.Close())
		assertHolds(t, model, want)
	}
}

func TestDescriptorForReadingIsRefused(t *testing.T) {
	withModel(t, 0o600)
	input, err := os.Open(model)
	require.NoError(t, err)
	assertRefuses(t, fmt.Sprint("/proc/self/fd/", input.Fd()), "not open for writing")
	assert.NoError(t, input.Close())
}

func TestPipesAndDevices(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, syscall.Mkfifo("pipe", 0o600))
	require.NoError(t, Check("pipe"), "it needs no reader yet")
	written := make(chan error)
	go func() { written <- Write(t.Context(), "pipe", writing("new", nil)) }()
	assertHolds(t, "pipe", "new")
	require.NoError(t, <-written)

	require.NoError(t, Write(t.Context(), os.DevNull, writing("new", nil)))
	assertHolds(t, os.DevNull, "")
}
