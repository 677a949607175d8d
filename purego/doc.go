// Package purego is the backend that needs no C: the kernels behind packages
// blas and lapack, in plain Go and on gonum.
//
// Those packages use it under the build tag purego and where cgo is disabled.
// Prefer them: they pick the fastest backend in the build, and they check their
// arguments. Here the outcome is undefined if shapes do not agree, or if an
// output overlaps an input. [Syrk] and [Cholesky] work on one triangle, unlike
// their namesakes there.
//
// Matrices are row-major and may have any stride or be empty. The functions are
// safe for concurrent use. Their rounding may change between releases.
package purego
