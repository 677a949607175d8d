package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/benchmarks/internal/studies"
	"github.com/kindred/kindred/core"
)

// realData times the default fit of each real study's first task, as a process on one thread,
// against one cv.glmnet on all of its rows.
func (b *bench) realData(ctx context.Context) error {
	if b.suite == "" {
		b.table.note("skipped, for want of -suite")
		return nil
	}
	var ours, theirs []float64
	for _, folder := range studies.Sets(b.suite) {
		tasks, err := studies.Read(folder)
		if err != nil {
			return err
		}
		if len(tasks) == 0 {
			continue
		}
		c := tasks[0]
		fit, file, err := b.exportTask(c)
		if err != nil {
			return err
		}
		took, err := b.measureFiles(ctx, fit, []string{file})
		if err != nil {
			return err
		}
		glmnet, err := b.timePeer(ctx, peer{script: "peer.R", task: "real", setting: c.Family.String(), threads: 1}, 1e6)
		if err != nil {
			return err
		}
		b.table.add(c.Name, seconds(took.seconds), seconds(glmnet).of("cv.glmnet"), faster(1))
		ours, theirs = append(ours, took.seconds), append(theirs, glmnet)
	}
	b.table.add("Geometric mean", seconds(stat.GeometricMean(ours, nil)), seconds(stat.GeometricMean(theirs, nil)).of("cv.glmnet"), faster(3))
	return nil
}

// exportTask writes a task's rows as a CSV file for the command, and stacked for glmnet, which gets any offset as a feature.
func (b *bench) exportTask(c studies.Task) (fit job, file string, err error) {
	fit = job{fit: "--threads 1 --group group --target 0 --family " + c.Family.String()}
	if c.Shape != (core.Shape{}) {
		fit = fit.with(fmt.Sprintf("--shape %dx%d", c.Shape.Rows, c.Shape.Cols))
	}
	text := []byte("group,y")
	if c.Target.Offset != nil {
		fit, text = fit.with("--offset offset"), append(text, ",offset"...)
	}
	_, features := c.Target.X.Dims()
	for j := range features {
		text = fmt.Appendf(text, ",x%d", j+1)
	}
	var x, y []float64
	for k, d := range append([]core.Dataset{c.Target}, c.Sources...) {
		for i, response := range d.Y {
			start := len(x)
			if d.Offset != nil {
				x = append(x, d.Offset[i])
			}
			x, y = append(x, mat.Row(nil, i, d.X)...), append(y, response)
			text = fmt.Appendf(text, "\n%d,%v", k, response)
			for _, value := range x[start:] {
				text = strconv.AppendFloat(append(text, ','), value, 'g', -1, 64)
			}
		}
	}
	file = filepath.Join(b.data, "study.csv")
	if err := os.WriteFile(file, text, 0o666); err != nil {
		return fit, file, err
	}
	return fit, file, b.export(core.Dataset{X: mat.NewDense(len(y), len(x)/len(y), x), Y: y}, nil)
}
