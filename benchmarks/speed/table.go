package main

import (
	"fmt"
	"io"

	"github.com/kindred/kindred/benchmarks/internal/harness"
)

// table prints each row as soon as it is measured, and the notes at the end.
type table struct {
	out     io.Writer
	current string // the name of the case that is running
	notes   []string
	missed  int   // goals
	err     error // of the first write that failed
}

// A figure is a time or a size, and what was measured.
type figure struct {
	value float64
	text  string
}

func seconds(s float64) figure {
	if s < 0.9995 {
		return figure{s, fmt.Sprintf("%.3g ms", 1e3*s)}
	}
	return figure{s, fmt.Sprintf("%.2f s", s)}
}

func megabytes(bytes float64) figure { return figure{bytes, fmt.Sprintf("%.0f MB", bytes/1e6)} }

func (f figure) of(what string) figure { return figure{f.value, f.text + ", " + what} }

// A goal bounds the ratio of two figures. A bound of zero only reports it.
type goal struct {
	bound   float64
	speedup bool // the ratio is the other's over kindred's, and the bound is a lower one
}

func faster(times float64) goal { return goal{times, true} }
func within(times float64) goal { return goal{times, false} }

const missed = "**missed**"

// judge returns the table's last three cells.
func (g goal) judge(ours, theirs float64) (ratio, bound, result string) {
	value, unit, sign := ours/theirs, "×", "≤"
	met := value <= g.bound
	if g.speedup {
		value, unit, sign = theirs/ours, "× as fast", "≥"
		met = value >= g.bound
	}
	ratio, bound = fmt.Sprintf("%.2f%s", value, unit), fmt.Sprintf("%s %g×", sign, g.bound)
	switch {
	case g.bound == 0:
		return ratio, "", ""
	case met:
		return ratio, bound, "met"
	default:
		return ratio, bound, missed
	}
}

func (t *table) begin(heading []string) {
	for _, line := range heading {
		t.printf("- %s\n", line)
	}
	t.printf("\n%s", harness.Head("Case", "What", "kindred", "Against", "Ratio", "Goal", "Result"))
}

func (t *table) add(what string, ours, theirs figure, g goal) {
	ratio, bound, result := g.judge(ours.value, theirs.value)
	if result == missed {
		t.missed++
	}
	t.printf("%s", harness.Row(t.current, what, ours.text, theirs.text, ratio, bound, result))
}

func (t *table) note(format string, args ...any) {
	t.notes = append(t.notes, t.current+": "+fmt.Sprintf(format, args...))
}

func (t *table) end() error {
	t.printf("\n")
	for _, note := range t.notes {
		t.printf("- %s.\n", note)
	}
	return t.err
}

func (t *table) printf(format string, args ...any) {
	if t.err == nil {
		_, t.err = fmt.Fprintf(t.out, format, args...)
	}
}
