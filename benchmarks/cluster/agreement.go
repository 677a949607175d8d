package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/prepare"
)

// agrees is the difference in a coefficient up to which two fits count as the same.
const agrees = 1e-4

// scenario is a design and a family.
type scenario struct {
	simulate.Config
	family glm.Family
}

var paperCases = []scenario{
	{simulate.Config{Design: "ho-s"}, glm.Gaussian},
	{simulate.Config{Design: "he-d"}, glm.Gaussian},
	{simulate.Config{Design: "trace-linear"}, glm.Gaussian},
}

// wideCases have too many features for a Gram matrix, or a Hessian that changes.
var wideCases = []scenario{
	{simulate.Config{Design: "ho-s", Features: 2000}, glm.Gaussian},
	{simulate.Config{Design: "ho-s"}, glm.Binomial},
}

// smallCases have ten sources, so that each of eleven ranks has a dataset.
func smallCases() (cases []scenario) {
	for _, config := range []simulate.Config{{Design: "he-s", Features: 60}, {Design: "trace-linear", Shape: core.Shape{Rows: 8, Cols: 8}}} {
		config.TargetRows, config.SourceRows, config.Useful, config.Harmful = 120, 150, 5, 5
		for _, family := range []glm.Family{glm.Gaussian, glm.Binomial, glm.Poisson} {
			cases = append(cases, scenario{config, family})
		}
	}
	return cases
}

// tally compares self-tuned fits under mpirun with those of one process.
type tally struct {
	sameSources, agreeing, rounds int
	worst, seconds, aloneSeconds  float64
}

func (t *tally) add(alone, spread report) {
	a, b := alone.Model, spread.Model
	if slices.EqualFunc(a.Datasets, b.Datasets, func(a, b core.DatasetFit) bool { return a.Selected == b.Selected }) {
		t.sameSources++
	}
	apart := max(floats.Distance(a.Coef, b.Coef, math.Inf(1)), math.Abs(a.Intercept-b.Intercept))
	if apart <= agrees {
		t.agreeing++
	}
	t.rounds += spread.Traffic.Rounds
	t.worst, t.seconds, t.aloneSeconds = max(t.worst, apart), t.seconds+spread.Seconds, t.aloneSeconds+alone.Seconds
}

func agreement(ctx context.Context, cases []scenario, ranks, draws int) (string, error) {
	table := "| Design | Family | Ranks | Same sources | Within 1e-4 | Largest difference | Rounds | Seconds | In one process |\n|---|---|--:|--:|--:|--:|--:|--:|--:|\n"
	for _, c := range cases {
		var t tally
		for seed := range draws {
			c.Seed = uint64(seed + 1)
			if err := c.compare(ctx, ranks, &t); err != nil {
				return "", err
			}
		}
		row := fmt.Sprintf("| %s | %v | %d | %d/%d | %d/%d | %.0e | %d | %.2f | %.2f |\n", c.Design, c.family, ranks,
			t.sameSources, draws, t.agreeing, draws, t.worst, t.rounds/draws, t.seconds/float64(draws), t.aloneSeconds/float64(draws))
		log.Print(row)
		table += row
	}
	return table, nil
}

// compare fits one draw in one process, and then under mpirun.
func (c scenario) compare(ctx context.Context, ranks int, t *tally) error {
	study, err := draw(c.Config, c.family)
	if err != nil {
		return err
	}
	return withJob(ctx, study, func(j job) error {
		alone, err := j.fit(ctx, prepare.Read)
		if err != nil {
			return err
		}
		reports, err := j.launch(ctx, ranks)
		if err != nil {
			return err
		}
		t.add(alone, reports[0])
		return nil
	})
}
