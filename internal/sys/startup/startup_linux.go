//go:build cgo

package startup

// #cgo LDFLAGS: -Wl,--wrap=mmap -Wl,--wrap=pthread_create
import "C"
