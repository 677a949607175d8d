// Cluster measures fits under mpirun on this machine, and prints Markdown tables.
//
//	go run -tags mpi ./benchmarks/cluster [-draws N] [-ranks R] [agreement] [paper] [wide] [traffic] [memory]
//
// With no table named it prints them all.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"

	"github.com/kindred/kindred/benchmarks/internal/harness"
	"github.com/kindred/kindred/internal/cluster/mpi"
)

type table struct {
	name    string
	measure func(context.Context) (string, error)
}

func (t table) String() string { return t.name }

func main() {
	status := harness.Status(run)
	mpi.Leave(status)
	os.Exit(status)
}

func run(ctx context.Context, args []string, out io.Writer) error {
	flags := flag.NewFlagSet("cluster", flag.ContinueOnError)
	draws := flags.Int("draws", 5, "the number of draws of each case in the tables agreement, paper and wide")
	ranks := flags.Int("ranks", 3, "the number of ranks in those tables")
	dir := flags.String("rank", "", "be a rank of the job in `DIR`, as the program asks of itself")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *dir != "" {
		return beRank(ctx, *dir)
	}
	chosen, err := harness.Choose([]table{
		{"agreement", func(ctx context.Context) (string, error) { return agreement(ctx, smallCases(), *ranks, *draws) }},
		{"paper", func(ctx context.Context) (string, error) { return agreement(ctx, paperCases, *ranks, *draws) }},
		{"wide", func(ctx context.Context) (string, error) { return agreement(ctx, wideCases, *ranks, *draws) }},
		{"traffic", traffic},
		{"memory", measureMemory},
	}, flags.Args())
	if err != nil {
		return err
	}
	for _, t := range chosen {
		text, err := t.measure(ctx)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintln(out, text); err != nil {
			return err
		}
	}
	return nil
}
