// Package blas holds the vector and matrix products that kindred's solvers need.
//
// The default build links OpenBLAS. Under the build tag purego, or with cgo
// disabled, there is no C and everything runs on package purego. Which code
// serves a given call may change between releases, and with it the rounding.
//
// Matrices are row-major and may have any size and stride, or be empty. An
// output must not overlap an input. Lengths or shapes that do not agree are a
// mistake in the calling code, and cause a panic. Any number of goroutines may
// call at once, and the results do not depend on how many do.
//
// # Sharing OpenBLAS
//
// OpenBLAS has one thread count for the whole process. Callers bring their own
// goroutines, so the count is one while a call to this package or to lapack, or
// a fit, is in progress, and is restored when the last of them ends. If the
// program raises it meanwhile, results here may vary in their last bits.
package blas
