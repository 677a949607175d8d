//go:build !linux

package rlimit

// Room returns None.
func Room() int64 { return None }
