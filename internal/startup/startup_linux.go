//go:build cgo

package startup

import "C" // links startup_linux.c
