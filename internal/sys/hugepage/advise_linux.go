package hugepage

import "syscall"

const pageSize = 2 << 20

// advise asks for huge pages on every one that the memory overlaps, so that
// neighbouring slices smaller than a page share one. The advice changes no
// contents, and its refusal does no harm.
func advise(address, size uintptr) {
	start := address &^ (pageSize - 1)
	end := (address + size + pageSize - 1) &^ (pageSize - 1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_HUGEPAGE)
}
