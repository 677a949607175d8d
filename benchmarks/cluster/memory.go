package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/simulate"
)

// measureMemory gives each rank one dataset, with sources of very different sizes.
func measureMemory(ctx context.Context) (string, error) {
	const features, most = 100, 400_000
	rows := []int{250, most / 1000, most / 16, most / 4, most}
	study, err := simulate.Draw(simulate.Config{
		Design: "ho-s", Seed: 1, Features: features, TargetRows: rows[0], SourceRows: most, Useful: len(rows) - 1, Harmful: simulate.None,
	})
	if err != nil {
		return "", err
	}
	for k, d := range study.Sources {
		n := rows[k+1]
		study.Sources[k] = core.Dataset{Name: d.Name, X: d.X.(*mat.Dense).Slice(0, n, 0, features), Y: d.Y[:n]}
	}
	reports, err := measure(ctx, study, len(rows))
	if err != nil {
		return "", err
	}
	table := "| Rank | Rows | Data MB | Peak MB |\n|--:|--:|--:|--:|\n"
	for rank, r := range reports {
		table += fmt.Sprintf("| %d | %d | %.1f | %.0f |\n", rank, rows[rank], float64(8*rows[rank]*(features+1))/megabyte, r.PeakBytes/megabyte)
	}
	return table, nil
}

// peakBytes returns the most resident memory that this process has had, or 0 except on Linux.
func peakBytes() float64 {
	status, _ := os.ReadFile("/proc/self/status")
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes float64
	_, _ = fmt.Sscan(line, &kilobytes)
	return 1024 * kilobytes
}
