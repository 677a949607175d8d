// Air runs the paper's rolling forecast of whether Beijing's next day is polluted.
//
// Usage:
//
//	go run ./benchmarks/air FOLDER
//
// The folder holds all_days.csv.gz, with a row for each city and day: city, date, next_aqi,
// polluted, and 24 hours of 6 pollutants. The hourly readings are published by CnOpenData.
// Each day from 2019-01-31 to 2019-02-27 is predicted from the 31 days before it, at the
// default settings, with the other cities as sources.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/lowrank"
)

const (
	target   = "Beijing"
	testDays = 28
	window   = 31
)

var (
	firstDay = time.Date(2019, time.January, 31, 0, 0, 0, 0, time.UTC)
	shape    = core.Shape{Rows: 24, Cols: 6}
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: air FOLDER")
	}
	if err := run(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func run(folder string) error {
	cities, err := readCities(filepath.Join(folder, "all_days.csv.gz"))
	if err != nil {
		return err
	}
	fmt.Println("Method           AUC  Log loss  Not converged  Seconds")
	var last *forecast
	for _, method := range []struct {
		name    string
		options core.Options
	}{
		{"target only", core.Options{Family: glm.Binomial, Method: core.MethodTarget}},
		{"blind pooling", core.Options{Family: glm.Binomial, Method: core.MethodPool}},
		{"tn", core.Options{Family: glm.Binomial}},
	} {
		start := time.Now()
		if last, err = roll(cities, method.options); err != nil {
			return fmt.Errorf("%s: %w", method.name, err)
		}
		fmt.Printf("%-13s  %5.3f  %8.3f  %13d  %7.1f\n",
			method.name, auc(last.eta, last.y), logLoss(last.eta, last.y), last.unconverged, time.Since(start).Seconds())
	}
	fmt.Printf("\nOf %d days     Selected by tn  Left out\n", testDays)
	for _, c := range cities[1:] {
		fmt.Printf("%-13s  %14d  %8d\n", c.name, last.selected[c.name], last.leftOut[c.name])
	}
	return nil
}

// forecast is one method's record over the test days.
type forecast struct {
	eta, y            []float64      // each day's predicted log odds, and its outcome
	selected, leftOut map[string]int // days, by city
	unconverged       int
}

// roll fits a model for each test day. The first city is the target.
func roll(cities []city, options core.Options) (*forecast, error) {
	f := &forecast{selected: map[string]int{}, leftOut: map[string]int{}}
	for i := range testDays {
		day := firstDay.AddDate(0, 0, i)
		if err := f.add(cities, day, options); err != nil {
			return nil, fmt.Errorf("%s: %w", day.Format(time.DateOnly), err)
		}
	}
	return f, nil
}

func (f *forecast) add(cities []city, day time.Time, options core.Options) error {
	var past []core.Dataset
	for _, c := range cities {
		past = append(past, c.days(day.AddDate(0, 0, -window), day))
	}
	model, err := lowrank.Fit(context.Background(), past[0], past[1:], shape, options)
	if err != nil {
		return err
	}
	today := cities[0].days(day, day.AddDate(0, 0, 1))
	eta, err := model.LinearPredictor(today.X, nil)
	if err != nil {
		return err
	}
	f.eta, f.y = append(f.eta, eta...), append(f.y, today.Y...)
	if !model.Converged {
		f.unconverged++
	}
	for _, source := range model.Datasets[1:] {
		if source.Selected {
			f.selected[source.Name]++
		}
		if source.LeftOut != "" {
			f.leftOut[source.Name]++
		}
	}
	return nil
}
