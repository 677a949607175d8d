// Cluster measures fits under mpirun on this machine, and prints Markdown tables.
//
//	go run -tags mpi ./benchmarks/cluster [-draws N] [agreement] [paper] [traffic] [memory]
//
// With no table named it prints them all.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/kindred/kindred/internal/mpi"
)

func main() {
	log.SetFlags(0)
	draws := flag.Int("draws", 5, "the number of draws of each case in the tables agreement and paper")
	dir := flag.String("rank", "", "be a rank of the job in `DIR`, as the program asks of itself")
	flag.Parse()
	var err error
	if *dir != "" {
		err = beRank(context.Background(), *dir)
	} else {
		err = run(context.Background(), os.Stdout, flag.Args(), *draws)
	}
	if err != nil {
		log.Print(err)
		mpi.Leave(1)
		os.Exit(1)
	}
	mpi.Leave(0)
}

func run(ctx context.Context, out io.Writer, names []string, draws int) error {
	tables := map[string]func() (string, error){
		"agreement": func() (string, error) { return agreement(ctx, smallCases(), []int{1, 3, 11}, draws) },
		"paper":     func() (string, error) { return agreement(ctx, paperCases, []int{11}, draws) },
		"traffic":   func() (string, error) { return traffic(ctx) },
		"memory":    func() (string, error) { return memory(ctx) },
	}
	if len(names) == 0 {
		names = []string{"agreement", "paper", "traffic", "memory"}
	}
	for _, name := range names {
		if tables[name] == nil {
			return fmt.Errorf("unknown table %q: the tables are agreement, paper, traffic and memory", name)
		}
		table, err := tables[name]()
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintln(out, table); err != nil {
			return err
		}
	}
	return nil
}
