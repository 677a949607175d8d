// Package mpi sends bytes between the processes of an MPI job. It needs -tags mpi, cgo, and an
// MPI that pkg-config knows as "mpi". In any other build, Join says so.
package mpi
