//go:build unix

// Memory measures the kindred command's peak resident memory against the size of its data.
//
// Usage:
//
//	go run ./benchmarks/memory [-kindred bin/kindred] CASE
//
// It simulates the case into a temporary folder and fits it, and fails if the peak is
// above the case's limit.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// benchmark has the arguments of simulate and of fit, and the most memory allowed per byte of data.
type benchmark struct {
	simulate, fit string
	limit         float64
}

var cases = map[string]benchmark{
	"matrices": {
		simulate: "trace-linear --shape 200x200 --target-rows 300 --source-rows 300 --useful 2 --harmful 2",
		fit:      "--lambda 1 --lambda-q 0.5 --tau inf",
		limit:    2,
	},
}

func main() {
	log.SetFlags(0)
	kindred := flag.String("kindred", "bin/kindred", "the command to measure, as 'make build' leaves it")
	flag.Parse()
	b, ok := cases[flag.Arg(0)]
	if !ok || flag.NArg() != 1 {
		log.Fatalf("usage: memory [-kindred COMMAND] %s", strings.Join(slices.Sorted(maps.Keys(cases)), "|"))
	}
	if err := b.run(*kindred); err != nil {
		log.Fatal(err)
	}
}

func (b benchmark) run(kindred string) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	dir, err := os.MkdirTemp("", "kindred-memory")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()

	// A child's peak starts from its parent's, so this process never holds the data.
	if _, err := child(ctx, kindred, "simulate "+b.simulate, "-o", dir); err != nil {
		return err
	}
	files, size, err := datasets(dir)
	if err != nil {
		return err
	}
	start := time.Now()
	peak, err := child(ctx, kindred, "fit "+b.fit, append(files, "-o", filepath.Join(dir, "model.json"))...)
	if err != nil {
		return err
	}
	fmt.Printf("data %.0f MB, peak %.0f MB, ratio %.2f, time %.1f s\n", size/1e6, peak/1e6, peak/size, time.Since(start).Seconds())
	if peak > b.limit*size {
		return fmt.Errorf("the ratio is above the limit of %g", b.limit)
	}
	return nil
}

// datasets returns the study's files, the target first, and their bytes. They are not compressed.
func datasets(dir string) (files []string, size float64, err error) {
	sources, err := filepath.Glob(filepath.Join(dir, "source*.npz"))
	if err != nil {
		return nil, 0, err
	}
	files = append([]string{filepath.Join(dir, "target.npz")}, sources...)
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil {
			return nil, 0, err
		}
		size += float64(info.Size())
	}
	return files, size, nil
}

// child runs the command with its output on standard error, and returns its peak resident bytes.
func child(ctx context.Context, command, words string, args ...string) (peak float64, err error) {
	cmd := exec.CommandContext(ctx, command, append(strings.Fields(words), args...)...)
	cmd.Stdout, cmd.Stderr = os.Stderr, os.Stderr
	if err := cmd.Run(); err != nil {
		return 0, fmt.Errorf("%s %s: %w", command, words, err)
	}
	peak = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" { // the others count in KiB
		peak *= 1024
	}
	return peak, nil
}
