// Package memory allocates large slices, tells how much the process may map, and sets the garbage collector.
package memory

import (
	"math"
	"unsafe"
)

// Unlimited is the Room of a process without limits, or on a system other than Linux.
const Unlimited = math.MaxInt64

// minBytes is the size from which the page faults saved outweigh a system call.
const minBytes = 64 << 10

// Make is make([]T, n), on huge pages where the system offers them. On a virtual machine the first
// touch of a 4 KiB page can cost thirty times as much as filling it, so NumPy does the same.
func Make[T any](n int) []T {
	values := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(T)); size >= minBytes {
		advise(uintptr(unsafe.Pointer(&values[0])), size)
	}
	return values
}
