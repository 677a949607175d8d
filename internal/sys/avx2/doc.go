// Package avx2 holds the vector kernels for amd64 CPUs with AVX2 and FMA. They
// check neither the CPU nor their bounds.
//
// The assembly is written by the program in gen, which is a module of its own so
// that importers do not depend on avo.
package avx2

//go:generate go run -C gen . -pkg avx2 -out ../kernels_amd64.s -stubs ../kernels_amd64.go
