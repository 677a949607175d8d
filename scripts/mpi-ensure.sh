#!/usr/bin/env bash
# Installs Debian's Open MPI, unless there is already an MPI to build and run with.
set -euo pipefail

if ! pkg-config --exists mpi 2>/dev/null || ! command -v mpirun >/dev/null; then
	"$(dirname "$0")/apt-ensure.sh" pkg-config libopenmpi-dev openmpi-bin
fi
