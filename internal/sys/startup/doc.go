// Package startup prepares the command's process before Go starts, on Linux with cgo. It keeps OpenBLAS
// from starting threads, and puts the start of the heap on huge pages.
// Under ulimit -v or -d it has glibc reserve less, and turns the runtime's
// failure to get memory, which would dump every stack, into one line and exit status 1.
//
// Importing it is all that is needed, and only a main package may.
package startup
