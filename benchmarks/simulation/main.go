// Simulation measures accuracy on studies whose truth is known, and prints Markdown tables.
//
//	go run ./benchmarks/simulation [flags] [TABLE...]
//
// With no table named it regenerates the paper's three. To spread the draws over the jobs of an
// array, give each job --shard i/n and keep its output, then print the tables with --merge FILE...
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"slices"

	"github.com/kindred/kindred/benchmarks/internal/harness"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// record is what one arm measured on one draw.
type record struct {
	Table, Case, Arm string
	Seed             uint64
	Values           map[string]float64
}

func main() { os.Exit(harness.Status(run)) }

func run(ctx context.Context, args []string, out io.Writer) error {
	flags := flag.NewFlagSet("simulation", flag.ContinueOnError)
	draws := flags.Int("draws", 100, "the number of draws of each case")
	first := flags.Uint64("seed", 10_001, "the first draw's seed")
	shard := flags.String("shard", "", "run only every n-th draw from the i-th, as `i/n` with i from 0, and print records")
	merge := flags.Bool("merge", false, "the arguments are the shards' outputs: print their tables")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *merge {
		records, err := readRecords(flags.Args())
		if err != nil {
			return err
		}
		return printTables(out, records)
	}
	part, parts := 0, 1
	if *shard != "" {
		if _, err := fmt.Sscanf(*shard, "%d/%d", &part, &parts); err != nil || part < 0 || part >= parts {
			return fmt.Errorf("--shard %s is not i/n with 0 ≤ i < n", *shard)
		}
	}
	var seeds []uint64
	for draw := part; draw < *draws; draw += parts {
		seeds = append(seeds, *first+uint64(draw))
	}
	names := flags.Args()
	if len(names) == 0 {
		names = []string{"sparse", "enlarged", "lowrank"}
	}
	records, err := measure(ctx, names, seeds)
	if err != nil {
		return err
	}
	if *shard != "" {
		return json.NewEncoder(out).Encode(records)
	}
	return printTables(out, records)
}

// measure runs the draws side by side, each on one thread.
func measure(ctx context.Context, names []string, seeds []uint64) ([]record, error) {
	chosen, err := harness.Choose(tables, names)
	if err != nil {
		return nil, err
	}
	var records []record
	for _, t := range chosen {
		for _, c := range t.cases {
			log.Printf("%s: %s", t.name, c.name)
			drawn := make([][]record, len(seeds))
			err := parallel.NewPool(0).Each(ctx, len(seeds), func(i int) (err error) {
				drawn[i], err = t.measure(ctx, c, seeds[i])
				return err
			})
			if err != nil {
				return nil, err
			}
			records = append(records, slices.Concat(drawn...)...)
		}
	}
	return records, nil
}

func readRecords(paths []string) ([]record, error) {
	if len(paths) == 0 {
		return nil, errors.New("--merge needs the shards' output files")
	}
	var records []record
	seen := map[string]string{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		var shard []record
		if err := json.Unmarshal(data, &shard); err != nil {
			return nil, fmt.Errorf("%s is not a finished shard: %w", path, err)
		}
		for _, r := range shard {
			key := fmt.Sprintf("%s, %s, %s, seed %d", r.Table, r.Case, r.Arm, r.Seed)
			if other, twice := seen[key]; twice {
				return nil, fmt.Errorf("%s and %s both have %s", other, path, key)
			}
			seen[key] = path
		}
		records = append(records, shard...)
	}
	return records, nil
}
