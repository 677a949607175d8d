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

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
)

const (
	lowRankParameters = "--family binomial --lambda 0.04 --lambda-q 0.1 --tau 8.3" // which selects the two useful sources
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
	ref, err := b.timeReference(ctx, files)
	if err != nil {
		return err
	}
	theirs := seconds(ref.Seconds).of("one fixed fit in NumPy")
	b.table.note("both fixed fits select %d of %d sources", len(ref.Selected), len(files)-1)
	tol, err := loosest(func(tol float64) (bool, error) {
		if _, err := b.fit(ctx, fixedLowRank.at(tol), files); err != nil {
			return false, err
		}
		m, err := model.Open(b.modelFile())
		return err == nil && ref.matchedBy(m.Model), err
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

// referenceFit is the JSON that the NumPy solver prints.
type referenceFit struct {
	Seconds, Objective float64
	Selected           []int // counted from 1
}

// matchedBy reports whether the model is the same fit, at least as accurately. The objective is not
// convex, so a loose fit that strays to other sources may have a lower one without being accurate.
func (r referenceFit) matchedBy(model *core.Model) bool {
	for k, d := range model.Datasets {
		if d.Selected != slices.Contains(r.Selected, k) {
			return false
		}
	}
	return noWorse(model.Objective, r.Objective)
}

// timeReference runs the NumPy solver, which takes the files, parameters and tolerance as the
// command does, and returns its fastest fit at any number of threads.
func (b *bench) timeReference(ctx context.Context, files []string) (referenceFit, error) {
	args := slices.Concat([]string{b.reference}, files, strings.Fields(fmt.Sprint(lowRankParameters, " --tol ", referenceTol)))
	fastest := referenceFit{Seconds: math.Inf(1)}
	for _, threads := range threadCounts() {
		_, err := b.best(func() (float64, error) {
			cmd := exec.CommandContext(ctx, b.python, args...)
			cmd.Env, cmd.Stderr = append(os.Environ(), fmt.Sprint("OPENBLAS_NUM_THREADS=", threads)), os.Stderr
			out, err := cmd.Output()
			if err != nil {
				return 0, err
			}
			var fit referenceFit
			err = json.Unmarshal(out, &fit)
			if fit.Seconds < fastest.Seconds {
				fastest = fit
			}
			return fit.Seconds, err
		})
		if err != nil {
			return referenceFit{}, fmt.Errorf("%s: %w", b.reference, err)
		}
	}
	return fastest, nil
}
