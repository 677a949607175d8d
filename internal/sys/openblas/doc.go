// Package openblas links OpenBLAS for packages blas and lapack, and makes any build of it safe
// to call from any number of goroutines. It links nothing under the tag purego, or without cgo.
package openblas
