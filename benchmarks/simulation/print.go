package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/benchmarks/internal/harness"
)

// printTables writes each table that has records. A cell has the means of the values that it shows.
// It returns an error if a table's bounds are exceeded.
func printTables(out io.Writer, records []record) error {
	slices.SortStableFunc(records, func(a, b record) int { return cmp.Compare(a.Seed, b.Seed) })
	type cell struct{ table, column, row, value string }
	values := map[cell][]float64{}
	for _, r := range records {
		for name, v := range r.Values {
			at := cell{r.Table, r.Case, r.Arm, name}
			values[at] = append(values[at], v)
		}
	}
	var text strings.Builder
	var missed []error
	for _, t := range tables {
		draws := len(values[cell{t.name, t.cases[0].name, t.arms[0].name, "error"}])
		if draws == 0 {
			continue
		}
		headings := []string{""}
		for _, c := range t.cases {
			headings = append(headings, c.name)
		}
		fmt.Fprintf(&text, "%s; %d draws.\n\n%s", t.title, draws, harness.Head(headings...))
		for _, a := range t.arms {
			cells := []string{a.name}
			for _, c := range t.cases {
				of := func(name string) []float64 { return values[cell{t.name, c.name, a.name, name}] }
				cells = append(cells, formatCell(t.show, of))
			}
			text.WriteString(harness.Row(cells...))
		}
		text.WriteString("\n")
		for at, most := range t.most {
			if mean := stat.Mean(values[cell{t.name, t.cases[at].name, t.arms[len(t.arms)-1].name, "error"}], nil); mean > most {
				missed = append(missed, fmt.Errorf("%s: the error is %.3f, which is above %v", t.cases[at].name, mean, most))
			}
		}
	}
	_, err := io.WriteString(out, text.String())
	return errors.Join(append(missed, err)...)
}

func formatCell(show []string, of func(name string) []float64) string {
	var parts []string
	for _, name := range show {
		if v := of(name); len(v) > 0 && name != "TPR" {
			parts = append(parts, fmt.Sprintf("%.3f", stat.Mean(v, nil)))
		}
	}
	text := strings.Join(parts, " / ")
	if slices.Contains(show, "TPR") && len(of("TPR")) > 0 {
		text += fmt.Sprintf(" (%.3f, %.3f)", stat.Mean(of("TPR"), nil), stat.Mean(of("TNR"), nil))
	}
	if failed := floats.Sum(of("unconverged")); failed > 0 {
		text += fmt.Sprintf(", %v not converged", failed)
	}
	return text
}
