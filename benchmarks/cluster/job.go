package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/cluster"
	"github.com/kindred/kindred/internal/cluster/mpi"
	"github.com/kindred/kindred/internal/cluster/rounds"
	"github.com/kindred/kindred/internal/dev/mpirun"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model/estimate"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/memory"
)

// job is a study on disk.
type job struct {
	dir  string
	spec prepare.Spec
}

// report is what one rank measured. Only rank 0 has more than its peak.
type report struct {
	PeakBytes float64
	Seconds   float64
	Traffic   rounds.Traffic
	Model     *core.Model
}

const specFile = "spec.json"

func reportFile(rank int) string { return fmt.Sprintf("rank%d.json", rank) }

// withJob saves a study for as long as use runs.
func withJob(ctx context.Context, study *simulate.Replicate, use func(job) error) (err error) {
	j := job{spec: prepare.Spec{Columns: prepare.Columns{Response: "y"}, Family: study.Family}}
	if j.dir, err = os.MkdirTemp("", "kindred-cluster"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(j.dir) }() // it is only a temporary directory
	if _, err := study.Save(ctx, j.dir); err != nil {
		return err
	}
	for _, d := range append([]core.Dataset{study.Target}, study.Sources...) {
		j.spec.Paths = append(j.spec.Paths, filepath.Join(j.dir, d.Name+".npz"))
	}
	if err := writeJSON(j.dir, specFile, j.spec); err != nil {
		return err
	}
	return use(j)
}

// draw draws from a design, and coarsens a gaussian response into one of the family.
func draw(config simulate.Config, family glm.Family) (*simulate.Replicate, error) {
	study, err := simulate.Draw(config)
	if err != nil || study.Family == family {
		return study, err
	}
	study.Family = family
	for _, d := range append([]core.Dataset{study.Target}, study.Sources...) {
		for i, y := range d.Y {
			if d.Y[i] = math.Floor(math.Exp(y / 4)); family == glm.Binomial {
				d.Y[i] = min(d.Y[i], 1)
			}
		}
	}
	return study, nil
}

func (j job) fit(ctx context.Context, read func(context.Context, prepare.Spec) (*prepare.Datasets, error)) (r report, err error) {
	start := time.Now()
	study, err := read(ctx, j.spec)
	if err != nil {
		return r, err
	}
	r.Model, err = estimate.FitPrepared(ctx, study, core.Options{Family: j.spec.Family})
	r.Seconds = time.Since(start).Seconds()
	return r, err
}

// launch fits the job under mpirun, and returns each rank's report.
func (j job) launch(ctx context.Context, ranks int) ([]report, error) {
	ctx, cancel := context.WithTimeout(ctx, 20*time.Minute)
	defer cancel()
	cmd, err := mpirun.Command(ctx, ranks, "-rank", j.dir)
	if err != nil {
		return nil, err
	}
	if output, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("mpirun: %w\n%s", err, output)
	}
	reports := make([]report, ranks)
	for rank := range reports {
		if err := readJSON(j.dir, reportFile(rank), &reports[rank]); err != nil {
			return nil, err
		}
	}
	return reports, nil
}

// beRank is what launch has each rank do.
func beRank(ctx context.Context, dir string) error {
	j := job{dir: dir}
	if err := readJSON(dir, specFile, &j.spec); err != nil {
		return err
	}
	link, err := mpi.Join()
	if err != nil {
		return err
	}
	var r report
	if link.Rank() == 0 {
		leader, ctx := cluster.NewLeader(ctx, link, 0)
		r, err = j.fit(ctx, leader.Read)
		r.Traffic, err = leader.Close(err)
	} else {
		err = cluster.Serve(ctx, link, 1, memory.LimitGarbage)
	}
	if err != nil {
		return err
	}
	r.PeakBytes = peakBytes()
	return writeJSON(dir, reportFile(link.Rank()), r)
}

func writeJSON(dir, name string, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, name), data, 0o600)
}

func readJSON(dir, name string, value any) error {
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	return json.Unmarshal(data, value)
}
