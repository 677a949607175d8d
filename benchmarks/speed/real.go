package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/benchmarks/internal/studies"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// realCase times the default fit of each real study's first task, as a process on one thread,
// against one cv.glmnet on all of its rows. It takes the studies of the given families.
func realCase(goal float64, families ...glm.Family) func(*bench, context.Context) error {
	return func(b *bench, ctx context.Context) error { return b.realData(ctx, goal, families) }
}

func (b *bench) realData(ctx context.Context, goal float64, families []glm.Family) error {
	if b.suite == "" {
		b.table.note("skipped, for want of -suite")
		return nil
	}
	var ours, theirs []float64
	for _, folder := range studies.Sets(b.suite) {
		tasks, err := studies.Read(folder, false)
		if err != nil {
			return err
		}
		if !slices.Contains(families, tasks[0].Family) {
			continue
		}
		took, glmnet, err := b.race(ctx, tasks[0])
		if err != nil {
			return err
		}
		ours, theirs = append(ours, took), append(theirs, glmnet)
	}
	b.table.add("Geometric mean", seconds(stat.GeometricMean(ours, nil)), seconds(stat.GeometricMean(theirs, nil)).of("cv.glmnet"), faster(goal))
	return nil
}

// race adds a task's row to the table, and returns its two times.
func (b *bench) race(ctx context.Context, c studies.Task) (ours, theirs float64, err error) {
	export := b.exportTable
	if _, sparse := c.Target.X.(*core.CSR); sparse {
		export = b.exportSparse
	}
	fit, files, err := export(c, job{fit: "--threads 1 --family " + c.Family.String()})
	if err != nil {
		return 0, 0, err
	}
	took, err := b.measureFiles(ctx, fit, files)
	if err != nil {
		return 0, 0, err
	}
	theirs, err = b.timePeer(ctx, peer{script: "peer.R", task: "real", setting: c.Family.String(), threads: 1}, 1e6)
	if err != nil {
		return 0, 0, err
	}
	b.table.add(c.Name, seconds(took.seconds), seconds(theirs).of("cv.glmnet"), faster(1))
	return took.seconds, theirs, nil
}

// exportSparse writes a LIBSVM file of each dataset for the command, and their stacked rows for glmnet.
func (b *bench) exportSparse(c studies.Task, fit job) (_ job, files []string, _ error) {
	data := append([]core.Dataset{c.Target}, c.Sources...)
	for k, d := range data {
		var text []byte
		for i, response := range d.Y {
			text = fmt.Append(text, response)
			index, values := d.X.(*core.CSR).RawRow(i)
			for at, j := range index {
				text = fmt.Appendf(text, " %d:%v", j+1, values[at])
			}
			text = append(text, '\n')
		}
		files = append(files, filepath.Join(b.data, fmt.Sprintf("study%d.svm", k)))
		if err := os.WriteFile(files[k], text, 0o666); err != nil {
			return fit, nil, err
		}
	}
	stacked, err := pool(data)
	if err != nil {
		return fit, nil, err
	}
	return fit, files, b.export(stacked, nil)
}

// exportTable writes a task's rows as a CSV file for the command, and stacked for glmnet, which gets any offset as a feature.
func (b *bench) exportTable(c studies.Task, fit job) (_ job, files []string, _ error) {
	fit = fit.with("--group group --target 0")
	if c.Shape != (core.Shape{}) {
		fit = fit.with(fmt.Sprintf("--shape %dx%d", c.Shape.Rows, c.Shape.Cols))
	}
	text := []byte("group,y")
	if c.Target.Events != nil {
		fit, text = fit.with("--event event"), append(text, ",event"...)
	}
	if c.Target.Offset != nil {
		fit, text = fit.with("--offset offset"), append(text, ",offset"...)
	}
	_, features := c.Target.X.Dims()
	for j := range features {
		text = fmt.Appendf(text, ",x%d", j+1)
	}
	var x, y, events []float64
	for k, d := range append([]core.Dataset{c.Target}, c.Sources...) {
		for i, response := range d.Y {
			start := len(x)
			if d.Offset != nil {
				x = append(x, d.Offset[i])
			}
			x, y = append(x, mat.Row(nil, i, d.X)...), append(y, response)
			text = fmt.Appendf(text, "\n%d,%v", k, response)
			if d.Events != nil {
				text, events = fmt.Appendf(text, ",%v", d.Events[i]), append(events, d.Events[i])
			}
			for _, value := range x[start:] {
				text = strconv.AppendFloat(append(text, ','), value, 'g', -1, 64)
			}
		}
	}
	files = []string{filepath.Join(b.data, "study.csv")}
	if err := os.WriteFile(files[0], text, 0o666); err != nil {
		return fit, nil, err
	}
	return fit, files, b.export(core.Dataset{X: mat.NewDense(len(y), len(x)/len(y), x), Y: y, Events: events}, nil)
}
