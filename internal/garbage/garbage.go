// Package garbage sets the collector for a process that has just read its data.
package garbage

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/kindred/kindred/internal/hugepage"
)

// allowance is the garbage, in bytes, that any fit may leave.
const allowance = 100_000_000

// Limit keeps garbage from doubling a heap that is mostly data, unless the user has
// set a policy. The data hold no pointers, so collecting more often costs little.
func Limit() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	hugepage.Prepare(allowance)
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	debug.SetGCPercent(garbagePercent(stats.HeapAlloc))
}

// garbagePercent allows a twentieth of the live bytes or 100 MB, whichever is more. It never
// exceeds Go's default, because a heap that starts small may grow during the fit.
func garbagePercent(live uint64) int {
	const least, goDefault = 5, 100
	return int(min(max(100*allowance/float64(live), least), goDefault))
}
