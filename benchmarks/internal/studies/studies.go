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

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/problem/survival"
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

// Read returns the tasks of the study in a folder: those on which the peers were run, or else the wide ones.
func Read(folder string, wide bool) ([]Task, error) {
	var about struct {
		Family, Shape string
		Targets       []string
		Train         map[string][]int
	}
	if err := readJSON(filepath.Join(folder, "about.json"), &about); err != nil {
		return nil, err
	}
	type split struct {
		Target string
		Train  []int
	}
	var splits []split
	if !wide {
		for _, target := range about.Targets {
			splits = append(splits, split{target, about.Train[target]})
		}
	} else if err := readJSON(filepath.Join(folder, "wide.json"), &splits); err != nil {
		return nil, err
	}
	base := Task{Set: filepath.Base(folder)}
	if err := base.Family.UnmarshalText([]byte(about.Family)); err != nil {
		return nil, fmt.Errorf("%s: %w", folder, err)
	}
	if _, err := fmt.Sscanf(about.Shape, "%dx%d", &base.Shape.Rows, &base.Shape.Cols); err != nil && about.Shape != "" {
		return nil, fmt.Errorf("%s: shape: %w", folder, err)
	}
	t, err := readTable(filepath.Join(folder, "data.csv.gz"), base.Family)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", folder, err)
	}
	var tasks []Task
	for at, s := range splits {
		c, target, train := base, s.Target, s.Train
		if c.Name = c.Set + "-" + target; wide {
			c.Name = c.Set + "-" + strconv.Itoa(at+1)
		}
		c.Target = t.dataset(target, func(i int) bool { return slices.Contains(train, i) })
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

func readJSON(path string, into any) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// table has each row's group, and its numbers: the response, perhaps an event or an offset, and the features.
type table struct {
	groups              []string
	rows                [][]float64
	hasEvent, hasOffset bool
}

func readTable(path string, family glm.Family) (t table, err error) {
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
	t.hasEvent, t.hasOffset = family == glm.Cox, slices.Contains(records[0], "offset")
	var labels []string
	for _, record := range records[1:] {
		labels = append(labels, record[1])
	}
	labels = slices.Compact(slices.Sorted(slices.Values(labels)))
	for _, record := range records[1:] {
		if family == glm.Multinomial {
			record[1] = strconv.Itoa(slices.Index(labels, record[1]))
		}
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
		if t.hasEvent {
			d.Events, row = append(d.Events, row[0]), row[1:]
		}
		if t.hasOffset {
			d.Offset, row = append(d.Offset, row[0]), row[1:]
		}
		x = append(x, row...)
	}
	d.X = mat.NewDense(len(d.Y), len(x)/len(d.Y), x)
	return d
}

// Loss returns a model's mean deviance on the test rows, or for cox 1 − its concordance.
func (c Task) Loss(m *core.Model) (mean float64, err error) {
	etas, err := m.LinearPredictors(c.Test.X, c.Test.Offset)
	if err != nil {
		return 0, err
	}
	if c.Family == glm.Cox {
		concordance, _ := survival.Concordance(c.Test.Y, c.Test.Events, mat.Col(nil, 0, etas), slices.Repeat([]float64{1}, len(c.Test.Y)))
		return 1 - concordance, nil
	}
	for i, y := range c.Test.Y {
		eta := etas.RawRowView(i)
		if c.Family != glm.Multinomial {
			mean += c.Family.Deviance(y, eta[0])
			continue
		}
		class := slices.IndexFunc(m.Classes, func(class core.Class) bool { return class.Response == y })
		if class < 0 {
			return 0, fmt.Errorf("test row %d has a class that no dataset has", i+1)
		}
		mean += 2 * (floats.LogSumExp(eta) - eta[class])
	}
	return mean / float64(len(c.Test.Y)), nil
}
