//go:build !linux

package memory

func advise(_, _ uintptr) {}

// Room returns Unlimited.
func Room() int64 { return Unlimited }
