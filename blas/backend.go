package blas

// Backend returns the name of the backend in this build: "openblas" or "purego".
func Backend() string { return backend }

// Kernels describes, for people, the code that this build runs on this CPU: the
// vector kernels and, on OpenBLAS, the core that it has selected.
func Kernels() string { return vectorKernels() + " vectors, " + matrixKernels() + " matrices" }
