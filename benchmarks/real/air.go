package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"time"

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
	cities, err := readCities(filepath.Join(folder, "air", "all_days.csv.gz"))
	if err != nil {
		return err
	}
	for i := range testDays {
		day := firstDay.AddDate(0, 0, i)
		var past []core.Dataset
		for _, city := range cities {
			past = append(past, city.days(day.AddDate(0, 0, -window), day))
		}
		study := &prepare.Datasets{Target: past[0], Sources: past[1:], Shape: core.Shape{Rows: 24, Cols: 6}}
		if err := c.Add(ctx, study, cities[0].days(day, day.AddDate(0, 0, 1))); err != nil {
			return fmt.Errorf("%s: %w", day.Format(time.DateOnly), err)
		}
	}
	return nil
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
