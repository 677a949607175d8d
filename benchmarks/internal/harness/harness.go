// Package harness is the command line that the benchmarks share.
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

// Choose returns the tables that are named, in their own order, or all of them if none is.
func Choose[T fmt.Stringer](tables []T, names []string) ([]T, error) {
	for _, name := range names {
		if !slices.ContainsFunc(tables, func(t T) bool { return t.String() == name }) {
			return nil, fmt.Errorf("unknown table %q: the tables are %v", name, tables)
		}
	}
	return slices.DeleteFunc(slices.Clone(tables), func(t T) bool { return len(names) > 0 && !slices.Contains(names, t.String()) }), nil
}
