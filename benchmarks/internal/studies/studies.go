// Package studies reads a suite of real studies. The documentation of benchmarks/suite gives its layout.
package studies

import (
	"cmp"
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
	"github.com/kindred/kindred/internal/sys/families"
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
	t, err := ReadTable(filepath.Join(folder, "data.csv.gz"))
	if families.Of(base.Family).HasClasses {
		t.numberClasses()
	}
	dataset := func(group string, keep func(row int) bool) core.Dataset {
		d, failure := t.Dataset(group, "y", keep)
		err = cmp.Or(err, failure)
		return d
	}
	var tasks []Task
	whole := map[string]core.Dataset{}
	for at, s := range splits {
		c := base
		if c.Name = c.Set + "-" + s.Target; wide {
			c.Name = c.Set + "-" + strconv.Itoa(at+1)
		}
		c.Target = dataset(s.Target, func(i int) bool { return slices.Contains(s.Train, i) })
		c.Test = dataset(s.Target, func(i int) bool { return !slices.Contains(s.Train, i) })
		for _, group := range t.Groups(s.Target)[1:] {
			if whole[group].X == nil {
				whole[group] = dataset(group, func(int) bool { return true })
			}
			c.Sources = append(c.Sources, whole[group])
		}
		tasks = append(tasks, c)
	}
	return tasks, err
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

// numberClasses replaces each response by its label's place in their order.
func (t Table) numberClasses() {
	var labels []string
	for _, row := range t.Rows {
		labels = append(labels, row[1])
	}
	labels = slices.Compact(slices.Sorted(slices.Values(labels)))
	for _, row := range t.Rows {
		row[1] = strconv.Itoa(slices.Index(labels, row[1]))
	}
}

// Loss returns a model's mean deviance on the test rows, or for cox 1 − its concordance.
func (c Task) Loss(m *core.Model) (mean float64, err error) {
	etas, err := m.LinearPredictors(c.Test.X, c.Test.Offset)
	if err != nil {
		return 0, err
	}
	if families.Of(c.Family).HasEvents {
		concordance, _ := survival.Concordance(c.Test.Y, c.Test.Events, mat.Col(nil, 0, etas), slices.Repeat([]float64{1}, len(c.Test.Y)))
		return 1 - concordance, nil
	}
	for i, y := range c.Test.Y {
		eta := etas.RawRowView(i)
		if !families.Of(c.Family).HasClasses {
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
