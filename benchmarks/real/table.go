package main

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/kindred/kindred/benchmarks/internal/harness"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/model/compare"
)

// table has a comparison for each of its targets, and a row for each arm.
type table struct {
	name, title string
	family      glm.Family
	targets     []string

	// score adds one target's splits to a comparison.
	score func(ctx context.Context, c *compare.Comparison, folder, target string) error

	// cells returns what an arm's row shows before its time.
	cells func(targets []string, comparisons []*compare.Comparison, arm int) []cell
}

func (t table) String() string { return t.name }

type cell struct{ heading, text string }

func decimals(value float64) string { return fmt.Sprintf("%.3f", value) }

func (t table) measure(ctx context.Context, folder string, arms []compare.Arm) ([]*compare.Comparison, error) {
	var comparisons []*compare.Comparison
	for _, target := range t.targets {
		log.Printf("%s: %s", t.name, target)
		c := compare.New(arms)
		if err := t.score(ctx, c, folder, target); err != nil {
			return nil, fmt.Errorf("%s, %s: %w", t.name, target, err)
		}
		comparisons = append(comparisons, c)
	}
	return comparisons, nil
}

func (t table) markdown(comparisons []*compare.Comparison) string {
	var headings []string
	var body strings.Builder
	for arm, r := range comparisons[0].Results {
		texts := []string{r.Name}
		headings = []string{""}
		for _, c := range append(t.cells(t.targets, comparisons, arm), effort(comparisons, arm)) {
			headings, texts = append(headings, c.heading), append(texts, c.text)
		}
		body.WriteString(harness.Row(texts...))
	}
	return t.title + ".\n\n" + harness.Head(headings...) + body.String() + "\n"
}

// losses gives each target's test loss, and their mean.
func losses(targets []string, comparisons []*compare.Comparison, arm int) []cell {
	var cells []cell
	var sum float64
	for at, c := range comparisons {
		loss := c.Loss(c.Results[arm]).Mean
		cells, sum = append(cells, cell{targets[at], decimals(loss)}), sum+loss
	}
	return append(cells, cell{"mean", decimals(sum / float64(len(comparisons)))})
}

// effort gives the mean time of an arm's fits, and says if any did not converge.
func effort(comparisons []*compare.Comparison, arm int) cell {
	var seconds float64
	var fits, unconverged int
	for _, c := range comparisons {
		r := c.Results[arm]
		seconds, fits, unconverged = seconds+r.Time.Seconds(), fits+c.Splits, unconverged+r.Unconverged
	}
	text := fmt.Sprintf("%.2f", seconds/float64(fits))
	if unconverged > 0 {
		text += fmt.Sprintf(", %d not converged", unconverged)
	}
	return cell{"seconds a fit", text}
}
