package main

import (
	"context"
	"fmt"
	"log"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/simulate"
)

const megabyte = 1e6

// networks are assumed, not measured: the seconds for a round trip, and for a byte on rank 0's link.
var networks = [2]struct{ trip, byte float64 }{{200e-6, 8 / 10e9}, {30e-3, 8 / 100e6}}

// traffic counts the rounds and bytes of self-tuned fits. Its last two columns are estimates for a
// node for each source, in which a byte to or from a source on rank 0 travels too.
func traffic(ctx context.Context) (string, error) {
	const ranks = 11
	table := "| Design | K | Rounds | MB from rank 0 | MB to rank 0 | Seconds | Rank 0's peak MB | Estimate: network seconds at 10 Gbit/s, 0.2 ms | at 100 Mbit/s, 30 ms |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|\n"
	for _, config := range []simulate.Config{{Design: "ho-s", Features: 100}, {Design: "trace-linear", Shape: core.Shape{Rows: 10, Cols: 10}}} {
		for _, sources := range []int{10, 100} {
			config.Seed, config.Useful, config.Harmful = 1, sources/2, sources/2
			study, err := simulate.Draw(config)
			if err != nil {
				return "", err
			}
			reports, err := measure(ctx, study, ranks)
			if err != nil {
				return "", err
			}
			r, t := reports[0], reports[0].Traffic
			row := fmt.Sprintf("| %s | %d | %d | %.0f | %.0f | %.1f | %.0f |", config.Design, sources,
				t.Rounds, float64(t.Sent)/megabyte, float64(t.Received)/megabyte, r.Seconds, r.PeakBytes/megabyte)
			bytes := float64(t.Sent+t.Received) * float64(sources) / float64(sources-sources/ranks)
			for _, n := range networks {
				row += fmt.Sprintf(" %.1f |", float64(t.Rounds)*n.trip+bytes*n.byte)
			}
			log.Print(row)
			table += row + "\n"
		}
	}
	return table, nil
}

// measure fits a study under mpirun.
func measure(ctx context.Context, study *simulate.Replicate, ranks int) (reports []report, err error) {
	err = withJob(ctx, study, func(j job) (err error) {
		reports, err = j.launch(ctx, ranks)
		return err
	})
	return reports, err
}
