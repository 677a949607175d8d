// Package startup prepares the C libraries of the command's process before Go starts. Importing it
// is all that is needed, and only a main package may. It acts on 64-bit Linux with cgo and glibc.
package startup
