//go:build mpi

package mpi

/*
#cgo pkg-config: mpi
#include <mpi.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>

// Handles are pointers in Open MPI and integers in MPICH, and some names are macros, so Go sees none of them.

typedef struct { MPI_Request request; void *data; } sending;

static int join(int *rank, int *size, int *funneled) {
	setenv("OMPI_MCA_mpi_yield_when_idle", "0", 0); // poll sleeps instead; a yield can cost a whole time slice
	int provided = MPI_THREAD_SINGLE, code = MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
	*funneled = provided >= MPI_THREAD_FUNNELED;
	if (code == MPI_SUCCESS) code = MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
	if (code == MPI_SUCCESS) code = MPI_Comm_rank(MPI_COMM_WORLD, rank);
	if (code == MPI_SUCCESS) code = MPI_Comm_size(MPI_COMM_WORLD, size);
	return code;
}

static int start_send(sending *s, int size, int to) {
	return MPI_Isend(s->data, size, MPI_BYTE, to, 0, MPI_COMM_WORLD, &s->request);
}

static int test_send(sending *s, int *done) { return MPI_Test(&s->request, done, MPI_STATUS_IGNORE); }

static int probe(int *found, int *from, int *size) {
	MPI_Status status;
	int code = MPI_SUCCESS;
	// A probe that finds nothing may be what takes a message in, for the next to find.
	for (int tries = 0; tries < 2 && code == MPI_SUCCESS && !*found; tries++)
		code = MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, found, &status);
	if (code != MPI_SUCCESS || !*found) return code;
	*from = status.MPI_SOURCE;
	return MPI_Get_count(&status, MPI_BYTE, size);
}

static int receive(void *data, int size, int from) {
	return MPI_Recv(data, size, MPI_BYTE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void abort_all(int status) { MPI_Abort(MPI_COMM_WORLD, status); }

// unread returns the number of bytes that wait in fd, if it is a pipe, and otherwise 0.
static int unread(int fd) {
	struct stat file;
	int bytes;
	return fstat(fd, &file) == 0 && S_ISFIFO(file.st_mode) && ioctl(fd, FIONREAD, &bytes) == 0 ? bytes : 0;
}

static void nap(long nanoseconds) { nanosleep(&(struct timespec){0, nanoseconds}, NULL); }
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"time"
	"unsafe"

	"github.com/kindred/kindred/internal/cluster/rounds"
)

// world is this process's place in the job.
type world struct {
	rank, size C.int
	jobs       chan func() // for the one thread that may call MPI
	sending    []*C.sending
}

// joined is nil until Join succeeds. MPI allows that once in a process.
var joined *world

// Join starts MPI. Even if it fails, the process must call Leave before it exits.
func Join() (rounds.Link, error) {
	w := &world{jobs: make(chan func())}
	go func() {
		runtime.LockOSThread()
		for job := range w.jobs {
			job()
		}
	}()
	var rank, size, funneled C.int
	if err := w.do(func() error { return check(C.join(&rank, &size, &funneled)) }); err != nil {
		close(w.jobs)
		return nil, err
	}
	w.rank, w.size, joined = rank, size, w
	if funneled == 0 {
		return nil, errors.New("this MPI does not allow a process to have threads: use one with MPI_THREAD_FUNNELED")
	}
	if size == 1 {
		if err := checkAlone(os.Getenv); err != nil {
			return nil, err
		}
	}
	return w, nil
}

// Leave ends MPI, if it was started. Any exit status but 0 ends every rank with it.
func Leave(status int) {
	if joined == nil {
		return
	}
	_ = joined.do(func() error { // nothing is left to do about an error
		if status != 0 || joined.poll(context.Background(), func() (bool, error) { return len(joined.sending) == 0, nil }) != nil {
			drain(os.Stderr, os.Stdout)
			C.abort_all(C.int(max(status, 1)))
		}
		return check(C.MPI_Finalize())
	})
}

// drain waits until the launcher has taken what was written to the files. Once MPICH's
// hears of an abort, it drops what is still in its pipes, and so the reason for the abort.
func drain(files ...*os.File) {
	const patience = 10 * time.Second // a reader that is stuck must not keep the job alive
	start := time.Now()
	for _, file := range files {
		for C.unread(C.int(file.Fd())) > 0 && time.Since(start) < patience {
			time.Sleep(time.Millisecond)
		}
	}
}

func (w *world) do(job func() error) error {
	done := make(chan error, 1)
	w.jobs <- func() { done <- job() }
	return <-done
}

func check(code C.int) error {
	if code == C.MPI_SUCCESS {
		return nil
	}
	var text [C.MPI_MAX_ERROR_STRING]C.char
	var length C.int
	C.MPI_Error_string(code, &text[0], &length)
	return fmt.Errorf("MPI failed: %s", C.GoStringN(&text[0], length))
}

func (w *world) Rank() int { return int(w.rank) }
func (w *world) Size() int { return int(w.size) }

func (w *world) Send(to int, message []byte) error {
	if len(message) > math.MaxInt32 {
		return fmt.Errorf("a message of %d bytes is more than MPI can send: use more ranks or fewer folds", len(message))
	}
	return w.do(func() error {
		// MPI uses both after the call returns, so neither may be Go's memory.
		s := (*C.sending)(C.CBytes(make([]byte, C.sizeof_sending)))
		s.data = C.CBytes(message)
		if err := check(C.start_send(s, C.int(len(message)), C.int(to))); err != nil {
			release(s)
			return err
		}
		w.sending = append(w.sending, s)
		return nil
	})
}

func (w *world) Receive(ctx context.Context) (int, []byte, error) {
	var found, from, size C.int
	var message []byte
	err := w.do(func() error {
		err := w.poll(ctx, func() (bool, error) {
			err := check(C.probe(&found, &from, &size))
			return found != 0, err
		})
		if err != nil {
			return err
		}
		message = make([]byte, size)
		return check(C.receive(unsafe.Pointer(unsafe.SliceData(message)), size, from))
	})
	return int(from), message, err
}

// poll moves the sends along until ready says so. MPI's own waits would spin, and take the core from
// any rank that shares it. This sleeps, for a share of the time that it has already waited.
func (w *world) poll(ctx context.Context, ready func() (bool, error)) error {
	const (
		share             = 4
		shortest, longest = 50 * time.Microsecond, 5 * time.Millisecond
	)
	for start := time.Now(); ctx.Err() == nil; {
		if err := w.freeSent(); err != nil {
			return err
		}
		if done, err := ready(); done || err != nil {
			return err
		}
		nap := min(max(time.Since(start)/share, shortest), longest)
		if len(w.sending) > 0 { // the receiver may be waiting for the next piece
			nap = shortest
		}
		C.nap(C.long(nap))
	}
	return ctx.Err()
}

func (w *world) freeSent() (err error) {
	w.sending = slices.DeleteFunc(w.sending, func(s *C.sending) bool {
		var done C.int
		if err == nil {
			err = check(C.test_send(s, &done))
		}
		if done != 0 {
			release(s)
		}
		return done != 0
	})
	return err
}

func release(s *C.sending) {
	C.free(s.data)
	C.free(unsafe.Pointer(s))
}
