//go:build amd64 && cgo && !purego

package matrix

import (
	"golang.org/x/sys/cpu"

	"github.com/kindred/kindred/internal/sys/avx2"
)

var hasShortKernels = cpu.X86.HasAVX2 && cpu.X86.HasFMA

var dotShorts, axpyShorts = avx2.DotShorts, avx2.AxpyShorts
