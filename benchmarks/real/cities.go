package main

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

// leading names the columns before the readings.
var leading = []string{"city", "date", "next_aqi", "polluted"}

// city has, for each date, whether the next day was polluted and then the readings.
type city struct {
	name string
	rows map[string][]float64
}

// days returns the rows from one day up to, but without, another. X is nil if there are none.
func (c city) days(from, to time.Time) core.Dataset {
	d := core.Dataset{Name: c.name}
	var x []float64
	for day := from; day.Before(to); day = day.AddDate(0, 0, 1) {
		if row, ok := c.rows[day.Format(time.DateOnly)]; ok {
			d.Y, x = append(d.Y, row[0]), append(x, row[1:]...)
		}
	}
	if x != nil {
		d.X = mat.NewDense(len(d.Y), len(x)/len(d.Y), x)
	}
	return d
}

// readCities returns the target and then the other cities.
func readCities(path string) ([]city, error) {
	records, err := readRecords(path)
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", path, err)
	}
	if len(records) == 0 || len(records[0]) <= len(leading) || !slices.Equal(records[0][:len(leading)], leading) {
		return nil, fmt.Errorf("%s must have the columns %v, and then the readings", path, leading)
	}
	cities := []city{{beijing, map[string][]float64{}}}
	for i, record := range records[1:] {
		name, date, cells := record[0], record[1], record[len(leading)-1:]
		at := slices.IndexFunc(cities, func(c city) bool { return c.name == name })
		if at < 0 {
			at, cities = len(cities), append(cities, city{name, map[string][]float64{}})
		}
		row := make([]float64, len(cells))
		for j, cell := range cells {
			if row[j], err = strconv.ParseFloat(cell, 64); err != nil {
				return nil, fmt.Errorf("%s, row %d: %w", path, i+1, err)
			}
		}
		cities[at].rows[date] = row
	}
	return cities, nil
}

func readRecords(path string) ([][]string, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return csv.NewReader(text).ReadAll()
}
