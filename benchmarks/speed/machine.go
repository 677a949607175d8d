package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/kindred/kindred/blas"
)

// cores is the number of threads on offer, to kindred and the peers alike.
var cores = runtime.GOMAXPROCS(0)

// threadCounts returns 1 and cores, unless they are the same.
func threadCounts() []int { return slices.Compact([]int{1, cores}) }

func countThreads(n int) string {
	if n == 1 {
		return "1 thread"
	}
	return fmt.Sprintf("%d threads", n)
}

// describe returns the lines above the table.
func (b *bench) describe(ctx context.Context) []string {
	ask := func(command string, args ...string) string {
		out, err := exec.CommandContext(ctx, command, args...).Output()
		if err != nil {
			return "not found"
		}
		return strings.TrimSpace(string(out))
	}
	kernels := blas.Kernels()
	if os.Getenv("OPENBLAS_CORETYPE") != "" {
		kernels += " (set by OPENBLAS_CORETYPE)"
	}
	lines := []string{
		fmt.Sprintf("Machine: %s, %s, %s/%s", processor(), countThreads(cores), runtime.GOOS, runtime.GOARCH),
		fmt.Sprintf("kindred: %s, %s, %s", ask("git", "describe", "--always", "--dirty"), runtime.Version(), kernels),
		"R: " + ask("Rscript", "-e", `cat(format(getRversion()), ", glmnet ", format(packageVersion("glmnet")), sep = "")`),
		"Python: " + ask(b.python, b.script("versions.py")),
	}
	if b.shrink > 1 {
		lines = append(lines, fmt.Sprintf("A trial: the large cases are at 1/%d of their sizes", b.shrink))
	}
	return lines
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // absent except on Linux
	if name := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); name != nil {
		return string(name[1])
	}
	return "unknown processor"
}
