// Package lapack holds the matrix decompositions that the solvers need:
// Cholesky, singular values and symmetric eigenvalues.
//
// By default they run on OpenBLAS, through LAPACKE; importing the package links
// both. Under the build tag purego, or with cgo disabled, they run on package
// purego.
//
// Matrices are row-major and may have any stride or be empty. A decomposition
// that fails, or is given NaN or an infinity, returns false. Shapes that do not
// agree are a mistake in the calling code, and cause a panic. On one machine and
// backend the same arguments always give the same bits.
package lapack
