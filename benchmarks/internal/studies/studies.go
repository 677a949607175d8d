// Package studies reads a suite of real studies. The documentation of benchmarks/suite gives its layout.
package studies

import (
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// Task is one target of one study, with its other groups as sources.
type Task struct {
	Set, Name    string
	Family       glm.Family
	Shape        core.Shape
	Target, Test core.Dataset
	Sources      []core.Dataset
}

// Sets returns the folders of a suite's studies.
func Sets(suite string) []string {
	sets, _ := filepath.Glob(filepath.Join(suite, "*", "about.json")) // the pattern is sound
	for at, about := range sets {
		sets[at] = filepath.Dir(about)
	}
	return sets
}

// Read returns the tasks of the study in a folder, or none if kindred lacks its family.
func Read(folder string) ([]Task, error) {
	var about struct {
		Family, Shape string
		Targets       []string
		Train         map[string][]int
	}
	data, err := os.ReadFile(filepath.Join(folder, "about.json"))
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(data, &about); err != nil {
		return nil, fmt.Errorf("%s: %w", folder, err)
	}
	base := Task{Set: filepath.Base(folder)}
	if base.Family.UnmarshalText([]byte(about.Family)) != nil {
		return nil, nil //nolint:nilerr // such a study is passed over
	}
	if _, err := fmt.Sscanf(about.Shape, "%dx%d", &base.Shape.Rows, &base.Shape.Cols); err != nil && about.Shape != "" {
		return nil, fmt.Errorf("%s: shape: %w", folder, err)
	}
	t, err := readTable(filepath.Join(folder, "data.csv.gz"))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", folder, err)
	}
	var tasks []Task
	for _, target := range about.Targets {
		c, train := base, about.Train[target]
		c.Name, c.Target = c.Set+"-"+target, t.dataset(target, func(i int) bool { return slices.Contains(train, i) })
		c.Test = t.dataset(target, func(i int) bool { return !slices.Contains(train, i) })
		seen := map[string]bool{target: true}
		for _, group := range t.groups {
			if !seen[group] {
				seen[group] = true
				c.Sources = append(c.Sources, t.dataset(group, func(int) bool { return true }))
			}
		}
		tasks = append(tasks, c)
	}
	return tasks, nil
}

// table has each row's group, and its numbers: the response, perhaps an offset, and the features.
type table struct {
	groups    []string
	rows      [][]float64
	hasOffset bool
}

func readTable(path string) (t table, err error) {
	file, err := os.Open(path)
	if err != nil {
		return t, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	text, err := gzip.NewReader(file)
	if err != nil {
		return t, err
	}
	records, err := csv.NewReader(text).ReadAll()
	if err != nil || len(records) == 0 {
		return t, err
	}
	t.hasOffset = slices.Contains(records[0], "offset")
	for _, record := range records[1:] {
		row := make([]float64, len(record)-1)
		for j := range row {
			if row[j], err = strconv.ParseFloat(record[j+1], 64); err != nil {
				return t, err
			}
		}
		t.groups, t.rows = append(t.groups, record[0]), append(t.rows, row)
	}
	return t, nil
}

func (t table) dataset(group string, keep func(row int) bool) core.Dataset {
	d := core.Dataset{Name: group}
	var x []float64
	for i, row := range t.rows {
		if t.groups[i] != group || !keep(i) {
			continue
		}
		d.Y, row = append(d.Y, row[0]), row[1:]
		if t.hasOffset {
			d.Offset, row = append(d.Offset, row[0]), row[1:]
		}
		x = append(x, row...)
	}
	d.X = mat.NewDense(len(d.Y), len(x)/len(d.Y), x)
	return d
}

// Loss returns a model's mean deviance on the test rows.
func (c Task) Loss(m *core.Model) (mean float64, err error) {
	eta, err := m.LinearPredictor(c.Test.X, c.Test.Offset)
	for i, e := range eta {
		mean += c.Family.Deviance(c.Test.Y[i], e) / float64(len(eta))
	}
	return mean, err
}
