package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/sparse"
)

// bindings times the default fit of the paper's design from each language, against the same
// fit in this process and against that language's cross-validated lasso of the pooled rows.
func (b *bench) bindings(ctx context.Context) error {
	datasets, err := paperStudy()
	if err != nil {
		return err
	}
	if err := b.exportStudy(datasets); err != nil {
		return err
	}
	if err := b.buildBindings(ctx); err != nil {
		return err
	}
	inGo, err := b.time(func() error { _, err := sparse.Fit(ctx, datasets[0], datasets[1:], core.Options{}); return err })
	if err != nil {
		return err
	}
	for _, language := range []struct {
		ours   peer
		rivals []peer
	}{
		{peer{name: "Python", script: "peer.py", task: "kindred", setting: "rows", threads: cores}, lassoCV()},
		{peer{name: "R", script: "peer.R", task: "kindred", setting: "lists", threads: cores}, cvGlmnet()},
	} {
		ours, err := b.timePeer(ctx, language.ours, math.Inf(1))
		if err != nil {
			return fmt.Errorf("%v: %w", language.ours, err)
		}
		theirs, err := b.fastest(ctx, language.rivals, nil)
		if err != nil {
			return err
		}
		what := tunedSparse.what + ", from " + language.ours.name
		b.table.add(what, seconds(ours), seconds(inGo).of("from Go"), within(1.1))
		b.table.add(what, seconds(ours), theirs, faster(1))
	}
	return nil
}

// exportStudy writes the pooled rows, and in "groups" the dataset of each, where 0 is the target.
func (b *bench) exportStudy(datasets []core.Dataset) error {
	pooled, err := pool(datasets)
	if err != nil {
		return err
	}
	var groups []float64
	for k, d := range datasets {
		groups = append(groups, slices.Repeat([]float64{float64(k)}, len(d.Y))...)
	}
	if err := b.export(pooled, nil); err != nil {
		return err
	}
	return b.writeArrays(map[string][]float64{"groups": groups})
}

// buildBindings puts the Python and R packages, with the C library on this program's backend, beside the data folder.
func (b *bench) buildBindings(ctx context.Context) error {
	root, err := exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}").Output()
	if err != nil {
		return fmt.Errorf("finding the checkout: %w", err)
	}
	bindings, python := filepath.Join(strings.TrimSpace(string(root)), "bindings"), filepath.Join(b.dir, "kindred")
	if err := os.CopyFS(python, os.DirFS(filepath.Join(bindings, "python", "kindred"))); err != nil {
		return err
	}
	library := filepath.Join(python, "libkindred.so")
	build := exec.CommandContext(ctx, filepath.Join(bindings, "c", "build.sh"), library)
	build.Env = append(os.Environ(), "KINDRED_BACKEND="+blas.Backend())
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building the C library: %w\n%s", err, out)
	}
	r := filepath.Join(b.dir, "r")
	install := exec.CommandContext(ctx, "R", "CMD", "INSTALL", "--clean", "-l", r, filepath.Join(bindings, "r"))
	install.Env = append(os.Environ(), "KINDRED_LIBRARY="+library)
	if err := os.Mkdir(r, 0o777); err != nil {
		return err
	}
	if out, err := install.CombinedOutput(); err != nil {
		return fmt.Errorf("installing the R package: %w\n%s", err, out)
	}
	return nil
}
