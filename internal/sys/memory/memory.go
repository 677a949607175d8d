// Package memory allocates large slices, tells how much the process may map, and sets the garbage collector.
package memory

import (
	"math"
	"unsafe"
)

// Unlimited is the Room of a process without limits, or on a system other than Linux.
const Unlimited = math.MaxInt64

// hugePage is the size of one, on x86-64 and on most of arm64.
const hugePage = 2 << 20

// Make is make([]T, n), on huge pages where the system offers them. On a virtual machine the first
// touch of a 4 KiB page can cost thirty times as much as filling it, so NumPy does the same.
func Make[T any](n int) []T {
	values := make([]T, n)
	if start, end := hugePagesIn(uintptr(unsafe.Pointer(unsafe.SliceData(values))), uintptr(n)*unsafe.Sizeof(*new(T))); start < end {
		advise(start, end-start)
	}
	return values
}

// hugePagesIn returns the bounds of the whole huge pages within some memory. What lies around it may be an importer's.
func hugePagesIn(address, size uintptr) (start, end uintptr) {
	return (address + hugePage - 1) &^ (hugePage - 1), (address + size) &^ (hugePage - 1)
}
