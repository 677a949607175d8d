package memory

import (
	"fmt"
	"os"
	"syscall"
)

// advise asks for huge pages. The advice changes no contents, and its refusal does no harm.
func advise(address, size uintptr) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, address, size, syscall.MADV_HUGEPAGE)
}

// Room returns the bytes that may still be mapped under ulimit -v and -d, or Unlimited. These limits
// count memory that is reserved and never used, of which Go and OpenBLAS have much.
func Room() int64 {
	var all, data, other int64 // in pages
	if statm, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(statm), &all, &other, &other, &other, &other, &data) // without them, the limits still bound the room
	}
	return min(left(syscall.RLIMIT_AS, all), left(syscall.RLIMIT_DATA, data))
}

func left(resource int, pages int64) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur >= Unlimited {
		return Unlimited
	}
	return max(0, int64(limit.Cur)-pages*int64(os.Getpagesize()))
}
