package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/kindred/kindred/blas"
)

// A job is a fit of a simulated study by the command.
type job struct {
	what          string
	simulate, fit string // the arguments of each
	backend       string // empty means this program's
}

var (
	tunedSparse  = job{what: "Self-tuned ho-s", simulate: "ho-s"}
	tunedLowRank = job{what: "Self-tuned trace-logit", simulate: "trace-logit", fit: "--family binomial"}
	fixedLowRank = job{what: "Fixed trace-logit", simulate: "trace-logit", fit: lowRankParameters + " --no-standardize"}
)

// with returns the job with more arguments for the fit.
func (j job) with(args string) job {
	j.fit += " " + args
	return j
}

// at returns the job at another tolerance.
func (j job) at(tol float64) job { return j.with(fmt.Sprint("--tol ", tol)) }

// usage is what a fit cost: the best time of its runs, the most resident bytes, and the bytes of its files.
type usage struct{ seconds, peak, data float64 }

// measure simulates the job's study and fits it.
func (b *bench) measure(ctx context.Context, j job) (usage, error) {
	files, err := b.simulate(ctx, j)
	if err != nil {
		return usage{}, err
	}
	return b.measureFiles(ctx, j, files)
}

// simulate writes the job's study, unless this case has done so, and returns its files, the target first.
func (b *bench) simulate(ctx context.Context, j job) ([]string, error) {
	dir := filepath.Join(b.data, strings.ReplaceAll(j.simulate, " ", ""))
	if _, err := os.Stat(dir); err != nil {
		if _, err := b.kindred(ctx, "", fmt.Sprint("simulate ", j.simulate, " --seed ", seed), "-o", dir); err != nil {
			return nil, err
		}
	}
	sources, err := filepath.Glob(filepath.Join(dir, "source*.npz"))
	return append([]string{filepath.Join(dir, "target.npz")}, sources...), err
}

func (b *bench) measureFiles(ctx context.Context, j job, files []string) (u usage, err error) {
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil {
			return usage{}, err
		}
		u.data += float64(info.Size())
	}
	u.seconds, err = b.best(func() (float64, error) {
		once, err := b.fit(ctx, j, files)
		u.peak = max(u.peak, once.peak)
		return once.seconds, err
	})
	return u, err
}

func (b *bench) modelFile() string { return filepath.Join(b.data, "model.json") }

// fit fits the files once, into modelFile.
func (b *bench) fit(ctx context.Context, j job, files []string) (usage, error) {
	return b.kindred(ctx, j.backend, "fit --quiet "+j.fit, append([]string{"-o", b.modelFile()}, files...)...)
}

// kindred runs the command, with the words and then the paths as its arguments.
func (b *bench) kindred(ctx context.Context, backend, words string, paths ...string) (usage, error) {
	command, err := b.build(ctx, backend)
	if err != nil {
		return usage{}, err
	}
	cmd := exec.CommandContext(ctx, command, append(strings.Fields(words), paths...)...)
	forgetPeak()
	start := time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		return usage{}, fmt.Errorf("kindred %s: %w\n%s", words, err, out)
	}
	return usage{seconds: time.Since(start).Seconds(), peak: peakBytes(cmd.ProcessState)}, nil
}

// build returns the path of the command on a backend, building it on first use.
func (b *bench) build(ctx context.Context, backend string) (string, error) {
	if backend == "" {
		backend = blas.Backend()
	}
	path := filepath.Join(b.dir, "kindred-"+backend)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	tags := strings.TrimPrefix(backend, "openblas")
	cmd := exec.CommandContext(ctx, "go", "build", "-tags", tags, "-o", path, "github.com/kindred/kindred/cmd/kindred")
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the command: %w\n%s", err, out)
	}
	return path, nil
}
