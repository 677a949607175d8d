// Speed measures kindred's time and memory against its peers and its goals, and prints a Markdown table.
//
// Usage:
//
//	go run ./benchmarks/speed [FLAGS] [CASE...]
//
// A case is a name such as 3-wide-binomial, or its start, such as 3-wide or 3. With none, all are run.
// The peers are glmnet, scikit-learn and pandas, which 'make bench' installs first.
//
// A peer is timed inside its process, without start-up or loading, at the fastest of its settings.
// A missed goal is reported in the table and is an error only with -check.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"path/filepath"

	"github.com/kindred/kindred/benchmarks/internal/harness"
)

// bench is the state of one run.
type bench struct {
	suite, imdb, reference, python string
	runs, shrink                   int

	dir   string // temporary, for the commands and the peers' scripts
	data  string // inside dir, and emptied after each case
	table table
}

func main() { os.Exit(harness.Status(run)) }

func run(ctx context.Context, args []string, out io.Writer) (err error) {
	var b bench
	flags := flag.NewFlagSet("speed", flag.ContinueOnError)
	flags.StringVar(&b.suite, "suite", "", "the `folder` of real studies that benchmarks/suite reads, for case real")
	flags.StringVar(&b.imdb, "imdb", "", "the `folder` of IMDb reviews, a *.svm.gz for each genre, for case 3-imdb")
	flags.StringVar(&b.reference, "reference", "", "the `file` of a NumPy solver, for case 4")
	flags.StringVar(&b.python, "python", "/usr/bin/python3", "the `interpreter` that has scikit-learn and pandas")
	flags.IntVar(&b.runs, "runs", 9, "the most runs of which a short timing is the best")
	flags.IntVar(&b.shrink, "shrink", 1, "divide the large cases' sizes by this `factor`, to try them out")
	check := flags.Bool("check", false, "fail if a goal is missed")
	flags.Usage = func() {
		log.Print("usage: speed [FLAGS] [CASE...]")
		flags.PrintDefaults()
		log.Print("cases, which may be cut short at a hyphen:")
		for _, c := range cases {
			log.Print("  ", c)
		}
	}
	if err := flags.Parse(args); err != nil {
		return err
	}
	if b.runs < 1 || b.shrink < 1 || b.shrink > 100 {
		return errors.New("-runs must be at least 1, and -shrink from 1 to 100")
	}
	chosen, err := harness.Choose(cases, flags.Args())
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	if b.dir, err = os.MkdirTemp("", "kindred-speed"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	if err := os.CopyFS(b.dir, scripts); err != nil {
		return err
	}
	b.data = filepath.Join(b.dir, "data")

	b.table = table{out: out}
	b.table.begin(b.describe(ctx))
	for _, c := range chosen {
		b.table.current = c.name
		if err := os.Mkdir(b.data, 0o777); err != nil {
			return err
		}
		if err := errors.Join(c.run(&b, ctx), os.RemoveAll(b.data)); err != nil {
			return fmt.Errorf("case %s: %w", c.name, err)
		}
	}
	if *check && b.table.missed > 0 {
		err = fmt.Errorf("missed goals: %d", b.table.missed)
	}
	return errors.Join(b.table.end(), err)
}
