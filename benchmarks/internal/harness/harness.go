// Package harness is the command line and the Markdown that the benchmarks share.
package harness

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"strings"
)

// Status runs a benchmark on the process's arguments, reports any error, and returns the exit status.
func Status(run func(ctx context.Context, args []string, out io.Writer) error) int {
	log.SetFlags(0)
	if err := run(context.Background(), os.Args[1:], os.Stdout); err != nil && !errors.Is(err, flag.ErrHelp) {
		log.Print(err)
		return 1
	}
	return 0
}

// Choose returns the parts of a benchmark that are named, in their own order, or all of them if none is.
// A name that is cut short at a hyphen stands for every part that starts with it.
func Choose[T fmt.Stringer](parts []T, names []string) ([]T, error) {
	matches := func(part T, name string) bool { return strings.HasPrefix(part.String()+"-", name+"-") }
	for _, name := range names {
		if !slices.ContainsFunc(parts, func(part T) bool { return matches(part, name) }) {
			return nil, fmt.Errorf("unknown name %q: flags go first, and the names are %v", name, parts)
		}
	}
	return slices.DeleteFunc(slices.Clone(parts), func(part T) bool {
		return len(names) > 0 && !slices.ContainsFunc(names, func(name string) bool { return matches(part, name) })
	}), nil
}

// Row returns a line of a Markdown table.
func Row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// Head returns the first two lines of a Markdown table.
func Head(cells ...string) string {
	return Row(cells...) + "|" + strings.Repeat("---|", len(cells)) + "\n"
}
