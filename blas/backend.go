package blas

// Backend returns the name of the backend in this build: "openblas" or "purego".
func Backend() string { return backend }

// Kernels describes the code that this build runs on this CPU. The text is for
// people, and its form may change.
func Kernels() string { return vectorKernels() + " vectors, " + matrixKernels() + " matrices" }
