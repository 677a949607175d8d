package main

import (
	"bufio"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

//go:embed peers/*.R peers/*.py
var scripts embed.FS

func (b *bench) script(name string) string { return filepath.Join(b.dir, "peers", name) }

// A peer is another program at one of its settings.
//
// Its script takes the arguments TASK FOLDER THREADS SETTING, loads the folder's arrays and prints 0.
// Then, for each line of input, it runs the task and prints the seconds taken. At the end of the input,
// a path's script writes the array "fits", with the intercept and coefficients for each λ.
type peer struct {
	name, script, task, setting string
	threads                     int
}

func (p peer) String() string {
	return fmt.Sprintf("%s (%s, %s)", p.name, p.setting, countThreads(p.threads))
}

// variants returns p at each of the settings and numbers of threads.
func (p peer) variants(threads []int, settings ...string) []peer {
	var all []peer
	for _, p.setting = range settings {
		for _, p.threads = range threads {
			all = append(all, p)
		}
	}
	return all
}

// cutOff is how many times the best time so far a peer may take before it is stopped.
const cutOff = 3

var errCutOff = errors.New("cut off")

// fastest returns the best time among the peers, and notes the others'. If won is not nil, it is
// called after each peer that leads, while that peer's output is still in the data folder.
func (b *bench) fastest(ctx context.Context, peers []peer, won func() error) (figure, error) {
	lead := figure{value: math.Inf(1)}
	var all []string
	for _, p := range peers {
		limit := cutOff * lead.value
		took, err := b.timePeer(ctx, p, limit)
		if errors.Is(err, errCutOff) {
			all = append(all, fmt.Sprintf("%v cut off at %s", p, seconds(limit).text))
			continue
		}
		if err != nil {
			return figure{}, fmt.Errorf("%v: %w", p, err)
		}
		all = append(all, fmt.Sprintf("%v %s", p, seconds(took).text))
		if took < lead.value {
			lead = seconds(took).of(p.name)
			if won != nil {
				if err := won(); err != nil {
					return figure{}, fmt.Errorf("%v: %w", p, err)
				}
			}
		}
	}
	b.table.note("%s", strings.Join(all, "; "))
	return lead, nil
}

// timePeer returns the peer's best time, or errCutOff if its first run is far over limit seconds.
func (b *bench) timePeer(ctx context.Context, p peer, limit float64) (float64, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	interpreter := b.python
	if filepath.Ext(p.script) == ".R" {
		interpreter = "Rscript"
	}
	cmd := exec.CommandContext(ctx, interpreter, b.script(p.script), p.task, b.data, strconv.Itoa(p.threads), p.setting)
	cmd.Stderr = os.Stderr
	if interpreter == "Rscript" { // its threads go to the folds
		cmd.Env = append(os.Environ(), "OPENBLAS_NUM_THREADS=1")
	}
	requests, err := cmd.StdinPipe()
	if err != nil {
		return 0, err
	}
	replies, err := cmd.StdoutPipe()
	if err != nil {
		return 0, err
	}
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	took, err := b.converse(requests, bufio.NewReader(replies), limit, func() { stop(errCutOff) })
	err = errors.Join(err, requests.Close(), cmd.Wait())
	if ctx.Err() != nil {
		return 0, context.Cause(ctx)
	}
	return took, err
}

// converse asks a peer for runs, and calls overdue if the first takes too long.
func (b *bench) converse(requests io.Writer, replies *bufio.Reader, limit float64, overdue func()) (float64, error) {
	// A first run also pays for lazy imports and compilation, which must not rule out a fast peer.
	const warmUp = 0.5

	var took float64
	if _, err := fmt.Fscanln(replies, &took); err != nil {
		return 0, err
	}
	timer := time.AfterFunc(time.Duration(min(limit+warmUp, 1e6)*float64(time.Second)), overdue)
	defer timer.Stop()
	return b.best(func() (float64, error) {
		if _, err := fmt.Fprintln(requests); err != nil {
			return 0, err
		}
		_, err := fmt.Fscanln(replies, &took)
		timer.Stop()
		return took, err
	})
}
