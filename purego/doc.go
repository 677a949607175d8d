// Package purego is the backend that needs no C: the kernels behind packages
// blas and lapack, in plain Go and on gonum.
//
// Those packages use it under the build tag purego and where cgo is disabled.
// Prefer them: they check their arguments, which this package leaves to its
// caller, and they pick the fastest backend in the build.
//
// Matrices are row-major and may have any stride or be empty. The same
// arguments always give the same bits. Everything runs on the calling goroutine,
// except that gonum may share out the products inside a large SVD or Eigen.
package purego
