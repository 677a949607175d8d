package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"time"

	"github.com/kindred/kindred/benchmarks/internal/studies"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/model/compare"
	"github.com/kindred/kindred/internal/prepare"
)

const (
	beijing  = "Beijing"
	testDays = 28
	window   = 31
)

var firstDay = time.Date(2019, time.January, 31, 0, 0, 0, 0, time.UTC)

// air is the paper's rolling forecast: each day from 2019-01-31 to 2019-02-27 is predicted
// from the 31 days before it, with the other cities as sources.
var air = table{
	name: "air", title: "Whether Beijing's next day is polluted", family: glm.Binomial,
	targets: []string{beijing}, score: roll, cells: airCells,
}

func roll(ctx context.Context, c *compare.Comparison, folder, _ string) error {
	t, err := studies.ReadTable(filepath.Join(folder, "air", "all_days.csv.gz"))
	if err != nil {
		return err
	}
	for i := range testDays {
		day := firstDay.AddDate(0, 0, i)
		test, err := days(t, beijing, day, 0, 1)
		var past []core.Dataset
		for _, city := range t.Groups(beijing) {
			d, failure := days(t, city, day, -window, 0)
			past, err = append(past, d), cmp.Or(err, failure)
		}
		if err == nil {
			err = c.Add(ctx, &prepare.Datasets{Target: past[0], Sources: past[1:], Shape: core.Shape{Rows: 24, Cols: 6}}, test)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", day.Format(time.DateOnly), err)
		}
	}
	return nil
}

// days returns a city's rows from so many days after the given one up to, but without, so many.
func days(t studies.Table, city string, day time.Time, from, to int) (core.Dataset, error) {
	first, end := day.AddDate(0, 0, from).Format(time.DateOnly), day.AddDate(0, 0, to).Format(time.DateOnly)
	return t.Dataset(city, "polluted", func(i int) bool { return first <= t.Rows[i][1] && t.Rows[i][1] < end })
}

// airCells gives the AUC, the log loss, and on how many days each city was selected.
func airCells(_ []string, comparisons []*compare.Comparison, arm int) []cell {
	c := comparisons[0]
	r := c.Results[arm]
	cells := []cell{{"AUC", decimals(auc(r.Eta, c.Y))}, {"log loss", decimals(c.Loss(r).Mean / 2)}}
	for k, name := range c.Sources {
		cells = append(cells, cell{name, fmt.Sprintf("%d/%d", r.Selected[k], c.Splits)})
	}
	return cells
}

// auc is the share of pairs of a positive and a negative that eta puts in order. A tie counts half.
func auc(eta, y []float64) float64 {
	var ordered, pairs float64
	for i := range y {
		for j := range y {
			if y[i] > y[j] {
				ordered += float64(1+cmp.Compare(eta[i], eta[j])) / 2
				pairs++
			}
		}
	}
	return ordered / pairs
}
