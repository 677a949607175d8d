//go:build purego || !cgo

package openblas

const onOpenMP = false

func config() string { return "" }
func threads() int   { return 1 }
func setThreads(int) {}
func endThreads()    {}
func mapBuffers(int) {}
