//go:build mpi

package mpi

import (
	"fmt"
	"strconv"
)

// checkAlone is for a process that MPI says is the only rank. MPI also says so, without complaint, to
// each of the processes that another MPI's launcher starts, and only the environment shows the difference.
func checkAlone(getenv func(string) string) error {
	// The launchers' counts of processes: Open MPI's; that of MPICH and its relatives; and srun's, which a batch
	// script lacks. srun's counts only without the others, since an mpirun may run inside srun, or use it.
	for _, names := range [][]string{{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"}, {"SLURM_STEP_NUM_TASKS"}} {
		var mismatch error
		for _, name := range names {
			switch count, _ := strconv.Atoi(getenv(name)); {
			case count == 1:
				return nil
			case count > 1:
				mismatch = fmt.Errorf("the launcher started %d processes (%s), but MPI has not joined them: start kindred with the mpirun "+
					"of the MPI that it was built for, give srun that MPI's --mpi=TYPE, or rebuild for this launcher's MPI with 'go build -a'", count, name)
			}
		}
		if mismatch != nil {
			return mismatch
		}
	}
	return nil
}
