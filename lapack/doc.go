// Package lapack holds the matrix decompositions that kindred's solvers need:
// Cholesky, singular values and symmetric eigenvalues.
//
// The default build links OpenBLAS and LAPACKE, and shares OpenBLAS with the
// program as package blas describes. Under the build tag purego, or with cgo
// disabled, there is no C and everything runs on package purego. Rounding, and
// the signs of singular vectors and eigenvectors, may differ between backends
// and between releases.
//
// Matrices are row-major and may have any size and stride, or be empty.
// Arguments must not overlap. A decomposition that fails, or is given NaN or an
// infinity, returns false and leaves its outputs undefined. Shapes that do not
// agree are a mistake in the calling code, and cause a panic. Any number of
// goroutines may call at once, each with its own [Workspace].
package lapack
