package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/kindred/kindred/internal/load"
)

const (
	lowRankParameters = "--family binomial --lambda 0.04 --lambda-q 0.1 --tau 7"
	referenceTol      = 1e-5
)

// lowRank times the fixed fit, at an objective no worse, and the self-tuned one against the NumPy solver.
func (b *bench) lowRank(ctx context.Context) error {
	if b.reference == "" {
		b.table.note("skipped, for want of -reference")
		return nil
	}
	files, err := b.simulate(ctx, fixedLowRank)
	if err != nil {
		return err
	}
	theirs, bound, err := b.timeReference(ctx, files)
	if err != nil {
		return err
	}
	tol, err := loosest(func(tol float64) (bool, error) {
		if _, err := b.fit(ctx, fixedLowRank.at(tol), files); err != nil {
			return false, err
		}
		model, err := load.ReadModel(b.modelFile())
		return err == nil && noWorse(model.Objective, bound), err
	})
	if err != nil {
		return err
	}
	fixed, err := b.measure(ctx, fixedLowRank.at(tol))
	if err != nil {
		return err
	}
	b.table.add(fixedLowRank.what+", as a process", seconds(fixed.seconds).of(fmt.Sprintf("tol %.0e", tol)), theirs, faster(10))
	tuned, err := b.measure(ctx, tunedLowRank)
	if err != nil {
		return err
	}
	b.table.add(tunedLowRank.what+", as a process", seconds(tuned.seconds), theirs, faster(1))
	return nil
}

// timeReference returns the NumPy solver's time and objective, at its better number of threads. The solver
// takes the files, parameters and tolerance as the command does, and prints its "seconds" and "objective" as JSON.
func (b *bench) timeReference(ctx context.Context, files []string) (took figure, objective float64, err error) {
	args := slices.Concat([]string{b.reference}, files, strings.Fields(fmt.Sprint(lowRankParameters, " --tol ", referenceTol)))
	least := math.Inf(1)
	for _, threads := range threadCounts() {
		var result struct{ Seconds, Objective float64 }
		best, err := b.best(func() (float64, error) {
			cmd := exec.CommandContext(ctx, b.python, args...)
			cmd.Env, cmd.Stderr = append(os.Environ(), fmt.Sprint("OPENBLAS_NUM_THREADS=", threads)), os.Stderr
			out, err := cmd.Output()
			if err == nil {
				err = json.Unmarshal(out, &result)
			}
			return result.Seconds, err
		})
		if err != nil {
			return figure{}, 0, fmt.Errorf("%s: %w", b.reference, err)
		}
		if best < least {
			least, objective = best, result.Objective
		}
	}
	return seconds(least).of("one fixed fit in NumPy"), objective, nil
}
