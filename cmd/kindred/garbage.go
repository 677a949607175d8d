package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// limitGarbage keeps garbage from doubling a heap that is mostly data, unless the user has
// set a policy. The data hold no pointers, so collecting more often costs little.
func limitGarbage() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	debug.SetGCPercent(garbagePercent(stats.HeapAlloc))
}

// garbagePercent allows a quarter of the live bytes or 100 MB, whichever is more. It never
// exceeds Go's default, because a heap that starts small may grow during the fit.
func garbagePercent(live uint64) int {
	const allowance, least, goDefault = 100e6, 25, 100
	return int(min(max(100*allowance/float64(live), least), goDefault))
}
