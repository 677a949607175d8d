//go:build cgo

// On a virtual machine, touching 4 KiB pages for the first time takes a quarter of a small fit.
// Advice changes no contents, and its refusal does no harm.

#define _GNU_SOURCE
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/param.h>

#include "pages_linux.h"

// The runtime grows its heap by multiples of heapStep, and takes its own tables from pieces of tableBytes.
static const size_t heapStep = 4 << 20, tableBytes = 256 << 10;

// So much of the heap is on huge pages. A larger one is mostly large slices, which ask for their own.
static const size_t hugeBytes = 128 << 20;

void spareFaults(void *address, size_t bytes, int protection, int flags) {
	static atomic_size_t heap;
	if (!(protection & PROT_WRITE) || !(flags & MAP_ANONYMOUS)) return;
	if (flags & MAP_FIXED && bytes % heapStep == 0) {
		size_t before = atomic_fetch_add(&heap, bytes);
		if (before < hugeBytes) madvise(address, MIN(bytes, hugeBytes - before), MADV_HUGEPAGE);
	}
#ifdef MADV_POPULATE_WRITE
	if (bytes == tableBytes) madvise(address, bytes, MADV_POPULATE_WRITE);
#endif
}
