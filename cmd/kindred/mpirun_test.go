//go:build mpi && unix

package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/mpirun"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/output/view"
)

// asRank is the first argument with which the test binary is the command.
const asRank = "as-rank"

func TestMain(m *testing.M) {
	if len(os.Args) < 2 || os.Args[1] != asRank {
		os.Exit(m.Run())
	}
	rank := cmp.Or(os.Getenv("OMPI_COMM_WORLD_RANK"), os.Getenv("PMI_RANK"))
	if os.WriteFile("pid"+rank, []byte(strconv.Itoa(os.Getpid())), 0o600) != nil {
		os.Exit(exitFailure)
	}
	if _, err := os.Stat("site" + rank); err == nil && os.Chdir("site"+rank) != nil {
		os.Exit(exitFailure)
	}
	os.Args = os.Args[1:]
	main()
}

// launch starts the command under mpirun. wait returns its outcome, and fails the test if it hangs.
func launch(t *testing.T, ranks int, line string) (wait func() outcome) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(cancel)
	cmd, err := mpirun.Command(ctx, ranks, strings.Fields(asRank+" "+line+" --mpi")...)
	require.NoError(t, err)
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	require.NoError(t, cmd.Start())
	return func() outcome {
		if err := cmd.Wait(); err != nil {
			require.ErrorAs(t, err, new(*exec.ExitError))
		}
		require.NoError(t, ctx.Err(), stderr.String())
		return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
	}
}

func TestMPIAgreesWithOneProcess(t *testing.T) {
	for _, design := range []string{"ho-s --features 50", "trace-linear --shape 6x6"} {
		t.Run(design, func(t *testing.T) {
			t.Chdir(t.TempDir())
			succeed(t, "simulate "+design+" --seed 1 -o . --target-rows 100 --source-rows 120 --useful 5 --harmful 5")
			files := []string{"target.npz"}
			for k := range 10 {
				files = append(files, fmt.Sprintf("source%02d.npz", k+1))
			}
			line := "fit " + strings.Join(files, " ") + " -o model.json"
			succeed(t, line)
			want := readModel(t)
			for _, ranks := range []int{1, 3, 11} {
				// Each rank works in a directory that has only its own files.
				t.Chdir(scatter(t, files, ranks))
				out := launch(t, ranks, line)()
				require.Equal(t, exitSuccess, out.status, out.stderr)
				assert.Equal(t, 1, strings.Count(out.stdout, "Held-out loss:"), "only rank 0 reports")
				t.Chdir("site0")
				testkit.AssertClose(t, want.Model, readModel(t).Model, 1e-8)
				t.Chdir("../..")
			}
		})
	}
}

func TestMPITakesGroupsCategoriesAndIntervals(t *testing.T) {
	t.Chdir(t.TempDir())
	table := "site,a,b,colour,y\n"
	for k, d := range (testkit.Design{Rows: []int{60, 50, 70, 40}}).Draw().Data {
		for i, y := range d.Y {
			table += fmt.Sprintf("s%d,%v,%v,c%d,%v\n", k, d.X.At(i, 0), d.X.At(i, 1), i%(k+2), y)
		}
	}
	write(t, "all.csv", table)
	const line = "fit all.csv --group site --target s0 --categorical colour --intervals 0.9 -o model.json"
	succeed(t, line)
	want := readModel(t)
	require.NoError(t, os.Remove("model.json"))
	out := launch(t, 3, line)()
	require.Equal(t, exitSuccess, out.status, out.stderr)
	got := readModel(t)
	testkit.AssertClose(t, want.Model, got.Model, 1e-8)
	assert.Equal(t, want.Preprocessing, got.Preprocessing)
	assert.InDeltaSlice(t, want.Intervals.Upper[:2], got.Intervals.Upper[:2], 1e-8)
}

func TestMPIAgreesOnEventsAndClasses(t *testing.T) {
	t.Chdir(t.TempDir())
	// By itself, the first source would number its classes otherwise, and the second would take its 1s for events.
	for k, edit := range []*strings.Replacer{
		strings.NewReplacer("0", "1", "1", "2"), strings.NewReplacer("0", "1", "1", "2", "high", "mid"), strings.NewReplacer("0", "1"),
	} {
		writeCohort(t, fmt.Sprintf("site%d.csv", k), uint64(k), func(_ int, p *patient) { p.died, p.kind = edit.Replace(p.died), edit.Replace(p.kind) })
	}
	for _, flags := range []string{asCox + "--intervals 0.9", asCox + "--shape 1x2 --ties breslow", asClasses, asClasses + "--shape 1x2"} {
		line := "fit site0.csv site1.csv site2.csv --quiet --folds 2 -o model.json" + flags
		alone := succeed(t, line)
		want := readModel(t)
		require.NoError(t, os.Remove("model.json"))
		out := launch(t, 3, line)()
		require.Equal(t, exitSuccess, out.status, out.stderr)
		assert.Equal(t, alone.stderr, out.stderr)
		got := readModel(t)
		assert.Equal(t, want.Schema(), got.Schema())
		assert.Equal(t, testkit.Selected(want.Model), testkit.Selected(got.Model))
		for at, part := range view.Parts(want.Model) {
			assert.InDeltaSlice(t, part.Coef, view.Parts(got.Model)[at].Coef, 1e-6, flags)
		}
	}
}

// scatter returns a new directory in which file i is in the subdirectory of rank i mod ranks.
func scatter(t *testing.T, files []string, ranks int) string {
	t.Helper()
	dir := fmt.Sprint("job", ranks)
	for i, file := range files {
		site := fmt.Sprintf("%s/site%d/", dir, i%ranks)
		require.NoError(t, os.MkdirAll(site, 0o700))
		require.NoError(t, os.Link(file, site+file))
	}
	return dir
}

// failingJob starts three ranks. Rank 1's file is a pipe that never has anything to read, if stuck is set.
// The function that it returns checks that the job fails and leaves the earlier model, and returns all it said.
func failingJob(t *testing.T, stuck bool, lastFile string) (wait func() string) {
	t.Helper()
	const good, earlier = "a,b,y\n1,2,0\n2,1,1\n3,5,1\n", "the earlier model"
	t.Chdir(t.TempDir())
	write(t, "t.csv", good)
	write(t, "v.csv", lastFile)
	write(t, "model.json", earlier)
	if stuck {
		require.NoError(t, syscall.Mkfifo("u.csv", 0o600))
	} else {
		write(t, "u.csv", good)
	}
	job := launch(t, 3, "fit t.csv u.csv v.csv -o model.json")
	return func() string {
		out := job()
		assert.NotEqual(t, exitSuccess, out.status)
		model, err := os.ReadFile("model.json")
		require.NoError(t, err)
		assert.Equal(t, earlier, string(model))
		return out.stdout + out.stderr
	}
}

func TestMPIEndsOnABadFile(t *testing.T) {
	assert.Contains(t, failingJob(t, false, "a,b,y\n1,oops,0\n")(), `kindred: rank 2: v.csv, row 1 (line 2), column "b": "oops" is not a number`)
	assert.Contains(t, failingJob(t, false, "a,c,y\n1,2,0\n")(), `kindred: v.csv: no column is named "b"`)
	assert.Contains(t, failingJob(t, true, "")(), "kindred: rank 2: v.csv: the file is empty", "it does not wait for a busy rank")
}

func TestMPIEndsWhenARankIsKilled(t *testing.T) {
	wait := failingJob(t, true, "a,b,y\n1,2,0\n")
	var pipe *os.File
	require.Eventually(t, func() bool { // it opens once rank 1 has joined, and been told to read it
		var err error
		pipe, err = os.OpenFile("u.csv", os.O_WRONLY|syscall.O_NONBLOCK, 0)
		return err == nil
	}, 3*time.Minute, 10*time.Millisecond)
	t.Cleanup(func() { assert.NoError(t, pipe.Close()) })
	text, err := os.ReadFile("pid1")
	require.NoError(t, err)
	pid, err := strconv.Atoi(string(text))
	require.NoError(t, err)
	require.NoError(t, syscall.Kill(pid, syscall.SIGKILL))
	assert.Contains(t, wait(), "signal 9")
}
