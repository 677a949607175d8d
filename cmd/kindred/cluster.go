package main

import (
	"errors"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/cluster"
	"github.com/kindred/kindred/internal/cluster/mpi"
	"github.com/kindred/kindred/internal/sys/memory"
)

// checkCluster refuses the flags that need all rows in one process.
func (a *fitArgs) checkCluster() error {
	switch {
	case !a.mpi:
		return nil
	case a.options.Intervals != 0:
		return errors.New("--mpi does not go with --intervals, which need the sources' rows")
	case a.options.Solver == core.SolverADMM:
		return errors.New("--mpi does not go with --solver admm: it has an ADMM of its own")
	}
	return a.spec.CheckApart()
}

// runRank is this process's part in a fit under MPI. Rank 0 leads it, and reports for all.
func (a *fitArgs) runRank(cmd *cobra.Command) error {
	link, err := mpi.Join()
	if err != nil {
		return err
	}
	if link.Rank() != 0 {
		signal.Reset(os.Interrupt, syscall.SIGTERM) // it has nothing to tidy up, and nothing to add to rank 0's message
		return cluster.Serve(cmd.Context(), link, a.spec.Threads, memory.LimitGarbage)
	}
	if a.spec.Threads > 0 { // the fit's pool is wider than this, since most of it waits for other ranks
		runtime.GOMAXPROCS(a.spec.Threads)
	}
	leader, ctx := cluster.NewLeader(cmd.Context(), link, a.spec.Threads)
	cmd.SetContext(ctx)
	_, err = leader.Close(a.fit(cmd, leader.Read))
	return err
}
