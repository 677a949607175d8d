// Suite fits every task of a suite of real studies, and prints how far its test loss is ahead of other methods'.
//
//	go run ./benchmarks/suite [flags] FOLDER [SET...]
//
// The folder has a folder for each study, or set. A set has data.csv.gz, with the columns group, y, perhaps event or
// offset, and the features; and about.json, with its family and its matrices' shape if any. A task is a target and its train
// rows, counted from 0. The target's other rows are its test set, and the other groups its sources. There are two lists of tasks:
//
//	list   tasks in                            named       recorded losses
//	peers  about.json's targets and train      SET-TARGET  peers.tsv
//	wide   wide.json, a list of {target, train}  SET-1, ...  wide.tsv
//
// A table of losses has a row for each task, and a column for each method of mean test deviances, or for cox of
// 1 − the concordance. Its column null has that of the best constant, and a point is one percent of that.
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

	"github.com/kindred/kindred/benchmarks/internal/harness"
	"github.com/kindred/kindred/benchmarks/internal/studies"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model/estimate"
)

func main() { os.Exit(harness.Status(run)) }

// list is a list of tasks. Its rivals are the columns of its table of losses of which the best is picked with hindsight.
type list struct {
	name   string
	rivals []string
}

func (l list) String() string { return l.name }

var lists = []list{
	{"peers", []string{"target_lasso", "target_ridge", "pooled_lasso", "pooled_ridge", "glmtrans", "ptlasso"}},
	{"wide", []string{"second_pool", "second_target"}},
}

// release is the column of the latest release's default.
const release = "second"

func run(ctx context.Context, args []string, out io.Writer) error {
	var o core.Options
	flags := flag.NewFlagSet("suite", flag.ContinueOnError)
	flags.StringVar((*string)(&o.Refine), "refine", "", "the `refinement` (default auto)")
	flags.BoolVar(&o.Dense, "dense", false, "keep the blend unprojected")
	flags.Uint64Var(&o.Seed, "seed", 0, "the seed of the folds")
	flags.IntVar(&o.Threads, "threads", 0, "the most threads to use (default all)")
	again := flags.Bool("moves", false, "fit each task twice more, and say how far its predictions move")
	only := flags.String("list", "", "the one `list` of tasks to fit, peers or wide (default both)")
	least := flags.Float64("least", math.Inf(-1), "fail if the mean lead over the release is below these `points`")
	mostLost := flags.Int("lost", math.MaxInt, "fail if more than this `number` of a list's tasks are lost badly")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() == 0 {
		return errors.New("usage: suite [flags] FOLDER [SET...]")
	}
	chosen, err := harness.Choose(lists, strings.Fields(*only))
	var misses []error
	for _, l := range chosen {
		results, err := l.fit(ctx, flags.Arg(0), flags.Args()[1:], o, *again)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(out, l.tables(results)+stability(results)); err != nil {
			return err
		}
		if lead, _ := meanLead(results, release); !(lead >= *least) {
			misses = append(misses, fmt.Errorf("%s: the lead over the release is %.2f points, which is below %v", l, lead, *least))
		}
		if lost := len(lostBadly(results)); lost > *mostLost {
			misses = append(misses, fmt.Errorf("%s: %d tasks are lost badly, which is above %d", l, lost, *mostLost))
		}
	}
	return errors.Join(append(misses, err)...)
}

// fit returns the results of the list's tasks in the named sets, or in all.
func (l list) fit(ctx context.Context, suite string, sets []string, o core.Options, again bool) (results []result, _ error) {
	losses, err := readLosses(filepath.Join(suite, l.name+".tsv"))
	if err != nil {
		return nil, err
	}
	for _, folder := range studies.Sets(suite) {
		if len(sets) > 0 && !slices.Contains(sets, filepath.Base(folder)) {
			continue
		}
		tasks, err := studies.Read(folder, l.name == "wide")
		if err != nil {
			return nil, err
		}
		for _, c := range tasks {
			r, err := measure(ctx, c, o, again)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", c.Name, err)
			}
			r.compare(losses[c.Name], l.rivals)
			results = append(results, r)
		}
	}
	return results, nil
}

// measure fits a task, and perhaps again for its moves.
func measure(ctx context.Context, c studies.Task, o core.Options, again bool) (result, error) {
	o.Family = c.Family
	start := time.Now()
	m, err := estimate.Fit(ctx, c.Target, c.Sources, c.Shape, o)
	if err != nil {
		return result{}, err
	}
	r := result{task: c.Name, set: c.Set, family: c.Family, seconds: time.Since(start).Seconds(), heldOut: math.NaN()}
	for _, class := range append([]core.Class{{Coef: m.Coef}}, m.Classes...) {
		r.size += floats.Count(func(v float64) bool { return v != 0 }, class.Coef)
	}
	if m.Factors != nil {
		r.size = m.Factors.Rank()
	}
	if v := m.Validation; v != nil {
		if r.heldOut = v.Final.Mean; v.Concordance != nil {
			r.heldOut = 1 - *v.Concordance
		}
	}
	if r.loss, err = c.Loss(m); err == nil && again {
		r.moves, err = moves(ctx, c, o, m)
	}
	return r, err
}

// readLosses returns the losses by task and method, without those that are no numbers.
func readLosses(path string) (map[string]map[string]float64, error) {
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
