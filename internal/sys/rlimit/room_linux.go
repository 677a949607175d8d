package rlimit

import (
	"fmt"
	"os"
	"syscall"
)

// Room returns the bytes that may still be mapped, or None.
func Room() int64 {
	var all, data, other int64 // in pages
	if statm, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(statm), &all, &other, &other, &other, &other, &data) // without them, the limits still bound the room
	}
	return min(left(syscall.RLIMIT_AS, all), left(syscall.RLIMIT_DATA, data))
}

func left(resource int, pages int64) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur >= None {
		return None
	}
	return max(0, int64(limit.Cur)-pages*int64(os.Getpagesize()))
}
