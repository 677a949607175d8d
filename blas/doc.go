// Package blas holds the vector and matrix products that the solvers need.
//
// By default Gemm and Syrk run on OpenBLAS. Importing the package links that
// library and holds it to one thread in the whole process, because callers bring
// their own goroutines. The vector kernels and Gemv never call C and never
// allocate; they use AVX2 and FMA where the CPU has them. Under the build tag
// purego, or with cgo disabled, everything runs on package purego.
//
// Matrices are row-major and may have any stride or be empty. An output must
// not overlap an input. Shapes that do not agree are a mistake in the calling
// code, and cause a panic. All functions are safe for concurrent use, and on one
// machine and backend the same arguments always give the same bits.
package blas
