//go:build cgo && unix

// The C library on which the Python and R packages are built. kindred.h describes it, and build.sh builds it.
package main

/*
#cgo linux LDFLAGS: -ldl
#include "job.h"
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/internal/sys/openblas"
)

func main() {}

// build.sh sets these.
var (
	linkage string // "private" if the library has a copy of OpenBLAS that the host does not share
	asked   string // "auto" if it has the pure-Go backend for want of OpenBLAS
)

// settle sets what belongs to this library alone.
var settle = sync.OnceFunc(func() {
	C.kindred_restore_limits()
	memory.CollectLess()
	memory.KeepWithin(tabular.MemoryLimit())
	if linkage == "private" {
		openblas.Own()
	}
})

// pollEvery is how soon a job notices that it has been cancelled.
const pollEvery = 20 * time.Millisecond

//export kindredRun
func kindredRun(job *C.kindred_job, operation *C.char, request, result *C.kindred_value) C.int {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	c := &call{ctx: ctx, progress: func(p core.Progress) { C.kindred_set_progress(job, C.double(p.Fraction)) }}
	out := &encoder{job: job}

	// This goroutine is tied to the job's thread, which makes it slow to wake. So another does the work.
	ended := make(chan C.int)
	go func() {
		status := C.int(C.KINDRED_BROKEN)
		defer func() { ended <- status }()
		defer func() {
			if cause := recover(); cause != nil {
				out.fail(result, fmt.Sprintf("kindred has a bug: %v\n%s", cause, debug.Stack()))
			}
		}()
		settle()
		members, err := c.run(C.GoString(operation), value(*request))
		out.encode(result, members)
		status = statusOf(err)
	}()
	defer returnMemory()
	poll := time.NewTicker(pollEvery)
	defer poll.Stop()
	for {
		select {
		case status := <-ended:
			return status
		case <-poll.C:
			if C.kindred_is_cancelled(job) != 0 {
				cancel()
			}
		}
	}
}

func statusOf(err error) C.int {
	switch {
	case err == nil:
		return C.KINDRED_DONE
	case errors.Is(err, context.Canceled):
		return C.KINDRED_CANCELLED
	}
	return C.KINDRED_REFUSED
}

// returnMemory gives a large job's garbage back to the system, in the background. The
// collector would otherwise keep it for minutes, since nothing allocates between jobs.
func returnMemory() {
	const large = 256 << 20
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/free:bytes"}}
	if metrics.Read(heap); heap[0].Value.Uint64()+heap[1].Value.Uint64() > large {
		go debug.FreeOSMemory()
	}
}
