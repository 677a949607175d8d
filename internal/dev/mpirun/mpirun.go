// Package mpirun starts MPI jobs that stay on this machine, for tests and benchmarks.
package mpirun

import (
	"context"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"time"
)

// local keeps Open MPI, and then MPICH, to shared memory and the loopback interface. It allows
// more ranks than cores, and the root user of a container.
var local = []string{
	"OMPI_MCA_plm=isolated", "OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self,vader", "OMPI_MCA_osc=sm",
	"OMPI_MCA_oob_tcp_if_include=lo", "OMPI_MCA_btl_vader_single_copy_mechanism=none",
	"OMPI_MCA_rmaps_base_oversubscribe=1", "OMPI_MCA_hwloc_base_binding_policy=none",
	"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
	"HYDRA_IFACE=lo", "UCX_TLS=self,sm",
}

// Command returns the command that runs this very program as each of the ranks.
func Command(ctx context.Context, ranks int, args ...string) (*exec.Cmd, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, "mpirun", append([]string{"-np", strconv.Itoa(ranks), self}, args...)...)
	cmd.Env = append(os.Environ(), local...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) } // which mpirun passes on
	cmd.WaitDelay = 5 * time.Second
	return cmd, nil
}
