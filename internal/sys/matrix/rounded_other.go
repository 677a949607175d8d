//go:build !amd64 || !cgo || purego

package matrix

// Go's own loops are bound by arithmetic, and gain nothing from shorter entries.
const hasShortKernels = false

var (
	dotShorts  func(a []int16, stride int, x []float32, y *[shortRows][8]float32)
	axpyShorts func(a []int16, stride int, x *[shortRows]float32, y []float32)
)
