package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// allowance is the garbage, in bytes, that any fit may leave.
const allowance = 100_000_000

// ballast is never read. It counts as live, which lets a small heap leave that much more garbage.
var ballast []byte //nolint:unused // see above

// CollectLess is for a process that has just started. A small fit would otherwise spend a fifth of its time on
// collections. With a larger ballast, it would spend more than that on fresh pages.
func CollectLess() { ballast = make([]byte, 4<<20) }

// KeepWithin has the collector work harder as the process nears that many bytes, unless the user
// has set GOMEMLIMIT. A tenth is left for what Go does not count: the program's code, and C.
func KeepWithin(bytes int64) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(bytes - bytes/10)
	}
}

// LimitGarbage is for a process that has just read its data. It keeps garbage from doubling a large heap, unless the
// user has set a policy. The heap holds few pointers, so collecting more often costs little.
func LimitGarbage() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		following.Do(followLiveHeap)
	}
}

var following sync.Once

// followLiveHeap sets the collector's pace now, and again after each collection.
func followLiveHeap() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(garbagePercent(live[0].Value.Uint64()))
	runtime.AddCleanup(new([]byte), func(struct{}) { followLiveHeap() }, struct{}{})
}

// Resident returns the bytes that a heap takes under LimitGarbage, if so many are live.
func Resident(live float64) float64 { return live * (1 + float64(garbagePercent(uint64(live)))/100) }

// garbagePercent allows a twentieth of the live bytes or 100 MB, whichever is more. It never
// exceeds Go's default.
func garbagePercent(live uint64) int {
	const least, goDefault = 5, 100
	return int(min(max(100*allowance/float64(live), least), goDefault))
}
