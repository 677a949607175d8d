// Suite fits every task of a suite of real studies, and prints its test loss over that of other methods.
//
//	go run ./benchmarks/suite [flags] FOLDER [SET...]
//
// The folder has a folder for each study, or set, and peers.tsv. A set has data.csv.gz, with the columns group, y,
// perhaps event or offset, and the features; and about.json, with its family, its matrices' shape if any, its targets, and
// each target's train rows, counted from 0. A target's other rows are its test set, and the other groups its sources.
// peers.tsv has a row for each task, named SET-TARGET, and a column for each method of mean test deviances, or for
// cox of 1 − the concordance.
package main

import (
	"context"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/benchmarks/internal/harness"
	"github.com/kindred/kindred/benchmarks/internal/studies"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model/estimate"
)

func main() { os.Exit(harness.Status(run)) }

var (
	// peers are the columns of peers.tsv that are printed. The best peer is the best of all but the first.
	peers   = []string{"released", "target_lasso", "target_ridge", "pooled_lasso", "pooled_ridge", "glmtrans", "ptlasso"}
	columns = slices.Concat([]string{"loss"}, peers, []string{"best peer", "held-out / test", "non-zeros or rank", "seconds"})
)

func run(ctx context.Context, args []string, out io.Writer) error {
	var o core.Options
	flags := flag.NewFlagSet("suite", flag.ContinueOnError)
	flags.StringVar((*string)(&o.Refine), "refine", "", "the `refinement` (default auto)")
	flags.BoolVar(&o.Dense, "dense", false, "keep the blend unprojected")
	flags.Uint64Var(&o.Seed, "seed", 0, "the seed of the folds")
	flags.IntVar(&o.Threads, "threads", 0, "the most threads to use (default all)")
	most := flags.Float64("most", math.Inf(1), "fail if the mean loss over the first release's is above this `ratio`")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() == 0 {
		return errors.New("usage: suite [flags] FOLDER [SET...]")
	}
	losses, err := readPeers(filepath.Join(flags.Arg(0), "peers.tsv"))
	if err != nil {
		return err
	}
	lines := []string{"| task | " + strings.Join(columns, " | ") + " |", strings.Repeat("|---", 1+len(columns)) + "|"}
	var means [][]float64
	for _, folder := range studies.Sets(flags.Arg(0)) {
		if flags.NArg() == 1 || slices.Contains(flags.Args()[1:], filepath.Base(folder)) {
			tasks, err := studies.Read(folder)
			if err != nil {
				return err
			}
			var rows [][]float64
			for _, c := range tasks {
				row, err := measure(ctx, c, o, losses[c.Name])
				if err != nil {
					return fmt.Errorf("%s: %w", c.Name, err)
				}
				rows, lines = append(rows, row), append(lines, line(c.Name, row))
			}
			means = append(means, geometricMeans(rows))
		}
	}
	overall := geometricMeans(means)
	_, err = fmt.Fprintln(out, strings.Join(append(lines, line("geometric mean over sets", overall)), "\n"))
	if ratio := overall[slices.Index(columns, "released")]; ratio > *most {
		return fmt.Errorf("the loss is %.4f of the first release's, which is above %v", ratio, *most)
	}
	return err
}

// measure returns a task's row.
func measure(ctx context.Context, c studies.Task, o core.Options, others map[string]float64) ([]float64, error) {
	o.Family = c.Family
	start := time.Now()
	m, err := estimate.Fit(ctx, c.Target, c.Sources, c.Shape, o)
	if err != nil {
		return nil, err
	}
	seconds := time.Since(start).Seconds()
	loss, err := c.Loss(m)
	row, best := []float64{loss}, math.NaN()
	for at, peer := range peers {
		other, ran := others[peer]
		if !ran {
			other = math.NaN()
		} else if at > 0 && !(best < other) {
			best = other
		}
		row = append(row, loss/other)
	}
	size, heldOut := floats.Count(func(v float64) bool { return v != 0 }, m.Coef), math.NaN()
	for _, class := range m.Classes {
		size += floats.Count(func(v float64) bool { return v != 0 }, class.Coef)
	}
	if m.Factors != nil {
		size = m.Factors.Rank()
	}
	if m.Validation != nil {
		heldOut = m.Validation.Final.Mean
		if concordance := m.Validation.Concordance; concordance != nil {
			heldOut = 1 - *concordance
		}
	}
	return append(row, loss/best, heldOut/loss, float64(size), seconds), err
}

// geometricMeans returns that of each column, over its positive entries.
func geometricMeans(rows [][]float64) []float64 {
	means := make([]float64, len(columns))
	for at := range means {
		var column []float64
		for _, row := range rows {
			if row[at] > 0 {
				column = append(column, row[at])
			}
		}
		means[at] = stat.GeometricMean(column, nil)
	}
	return means
}

func line(name string, row []float64) string {
	for _, value := range row {
		name += " | " + strings.ReplaceAll(strconv.FormatFloat(value, 'g', 4, 64), "NaN", "")
	}
	return "| " + name + " |"
}

// readPeers returns the losses by task and method, without those that are no numbers.
func readPeers(path string) (map[string]map[string]float64, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(strings.NewReader(string(data)))
	reader.Comma = '\t'
	records, err := reader.ReadAll()
	losses := map[string]map[string]float64{}
	for _, record := range records {
		losses[record[0]] = map[string]float64{}
		for at, text := range record {
			if loss, err := strconv.ParseFloat(text, 64); err == nil {
				losses[record[0]][records[0][at]] = loss
			}
		}
	}
	return losses, err
}
