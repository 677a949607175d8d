// Package progress shows how far long work has come.
package progress

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/output/view"
)

const (
	barDelay    = 500 * time.Millisecond // quicker work shows no bar
	barInterval = 100 * time.Millisecond

	// The wait between plain lines doubles from the first to the longest, to keep logs short.
	firstWait, longestWait = 2 * time.Second, 30 * time.Second
)

// Meter shows the progress of long work: as a bar on a terminal, and otherwise as
// occasional plain lines. Text that is written to it appears above the bar.
type Meter struct {
	mu       sync.Mutex
	w        io.Writer
	columns  func() int // nil unless w is a terminal
	start    time.Time
	latest   core.Progress // with no stage until the first report
	drawn    int           // the columns that the bar takes now
	nextLine time.Duration // since the start
	stopped  bool
}

// NewMeter returns a meter that runs until it is stopped or ctx is done.
func NewMeter(ctx context.Context, w io.Writer) *Meter {
	m := &Meter{w: w, start: time.Now(), nextLine: firstWait}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		m.columns = func() int {
			if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
				return columns
			}
			return 80
		}
		go m.animate(ctx)
	}
	return m
}

// Report is a callback for core.Options.
func (m *Meter) Report(p core.Progress) { m.report(p, time.Since(m.start)) }

func (m *Meter) report(p core.Progress, elapsed time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.latest = p
	if m.columns == nil && !m.stopped && elapsed >= m.nextLine {
		m.nextLine = elapsed + min(elapsed, longestWait)
		m.show(fmt.Sprintf("%3.0f%% %s\n", 100*p.Fraction, view.Printable(p.Stage)))
	}
}

// Write erases the bar and writes text, which should end its line.
func (m *Meter) Write(text []byte) (int, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
	return m.w.Write(text)
}

// Stop erases the bar for good.
func (m *Meter) Stop() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
	m.stopped = true
}

// Until returns a writer to w that stops the meter first, since both may share a terminal.
func (m *Meter) Until(w io.Writer) io.Writer { return stopper{m, w} }

type stopper struct {
	meter *Meter
	w     io.Writer
}

func (s stopper) Write(text []byte) (int, error) {
	s.meter.Stop()
	return s.w.Write(text)
}

func (m *Meter) animate(ctx context.Context) {
	defer m.Stop()
	for wait := barDelay; ; wait = barInterval {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
			if !m.draw(time.Since(m.start)) {
				return
			}
		}
	}
}

// draw draws the bar, unless the meter has stopped. It uses no escape sequences, and
// leaves room for an echoed ^C, so that the line never wraps.
func (m *Meter) draw(elapsed time.Duration) (running bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.stopped {
		return false
	}
	room := max(m.columns()-len("^C")-1, 0)
	line := fmt.Sprintf("%v working", elapsed.Truncate(time.Second))
	if p := m.latest; p.Stage != "" {
		cells := min(30, room/3)
		done := min(max(int(p.Fraction*float64(cells)), 0), cells)
		line = fmt.Sprintf("%3.0f%% [%-*s] %v %s", 100*p.Fraction, cells, strings.Repeat("=", done), elapsed.Truncate(time.Second), view.Printable(p.Stage))
	}
	m.drawn = min(max(m.drawn, len(line)), room)
	m.show(fmt.Sprintf("\r%-*.*s", m.drawn, m.drawn, line))
	return true
}

func (m *Meter) erase() {
	if m.drawn > 0 {
		m.show("\r" + strings.Repeat(" ", m.columns()-1) + "\r") // the whole line, since the terminal may have echoed ^C
		m.drawn = 0
	}
}

func (m *Meter) show(text string) {
	_, _ = io.WriteString(m.w, text) // the fit goes on if nobody reads its progress
}
