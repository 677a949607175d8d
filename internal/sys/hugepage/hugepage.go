// Package hugepage allocates large slices that are about to be filled. On a virtual
// machine the first touch of a 4 KiB page can cost thirty times as much as filling
// it, so it pays to ask for 2 MiB pages, as NumPy does.
package hugepage

import (
	"runtime"
	"unsafe"
)

// minBytes is the size from which the page faults saved outweigh a system call.
const minBytes = 64 << 10

// Make is make([]T, n), on huge pages where the system offers them.
func Make[T any](n int) []T {
	values := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(T)); size >= minBytes {
		advise(uintptr(unsafe.Pointer(&values[0])), size)
	}
	return values
}

// Prepare asks for huge pages on the next bytes of heap that the process will use, whatever
// it puts there. They take no memory until then. It collects garbage.
func Prepare(bytes int) {
	Make[byte](bytes)
	runtime.GC()
}
