package parallel_test

import (
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/sys/parallel"
)

// inWorker runs a job on a goroutine other than the caller's.
func inWorker(job func()) {
	var both sync.WaitGroup
	both.Add(2)
	parallel.NewPool(2).Run(2, func(int) {
		both.Done()
		both.Wait()
		if !strings.Contains(string(debug.Stack()), "testing.tRunner") {
			job()
		}
	})
}

func faultyJob()  { _ = make([]int, 1)[len(os.Args)] }
func furiousJob() { panic("unreadable") }

func TestAWorkersBugSaysWhereItArose(t *testing.T) {
	defer func() {
		cause, ok := recover().(runtime.Error)
		require.True(t, ok)
		assert.Regexp(t, `(?s)index out of range.*faultyJob`, cause.Error())
	}()
	inWorker(faultyJob)
}

func TestACrashPrintsTheWorkersStack(t *testing.T) {
	if os.Getenv("CRASH") != "" {
		inWorker(furiousJob)
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run", t.Name())
	cmd.Env = append(os.Environ(), "CRASH=1")
	out, err := cmd.CombinedOutput()
	require.Error(t, err)
	assert.Regexp(t, `(?s)furiousJob.*panic: unreadable`, string(out))
}
