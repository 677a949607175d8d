package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/kindred/kindred/internal/sys/atomicfile"
)

// grace is how long interrupted work has to tidy up. Not every step can stop by itself:
// a read from a pipe, say, or one large factorization.
const grace = 700 * time.Millisecond

const interrupted = "kindred: interrupted"

// interruptible returns a context that Ctrl-C or SIGTERM cancels. The process then ends
// when the grace is over, or at a second signal.
func interruptible() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		cancel()
		select {
		case <-signals:
		case <-time.After(grace):
		}
		signal.Stop(signals) // a further one kills the process, should the disk or stderr hang
		atomicfile.Abandon()
		fmt.Fprintln(os.Stderr, interrupted)
		os.Exit(exitFailure)
	}()
	return ctx
}
