package openblas

import (
	"runtime"
	"sync"

	"github.com/kindred/kindred/internal/sys/memory"
)

// bufferBytes is what OpenBLAS maps for each call in progress, on x86-64, where it is largest.
const bufferBytes = 129 << 20

var admission struct {
	sync.Once
	tokens chan struct{}
}

// callers holds a token for each call in progress. GOMAXPROCS does not bound those, since a
// goroutine in C gives up its processor. Without capacity, OpenBLAS cannot be called.
func callers() chan struct{} {
	Leave(0)
	return admission.tokens
}

// Leave settles how many calls may be in progress at once, so that their buffers leave the bytes
// free under ulimit -v and -d. It has no effect after the first use of OpenBLAS.
//
// A call that cannot map a buffer retries for ever, so under such a limit all are mapped here.
func Leave(bytes int64) {
	admission.Do(func() {
		count := mostCallers(config())
		if room := memory.Room(); room != memory.Unlimited {
			count = min(count, runtime.GOMAXPROCS(0), buffersIn(room-bytes))
			mapBuffers(count)
		}
		admission.tokens = make(chan struct{}, count)
	})
}

// buffersIn returns how many buffers fit in half of the spare bytes. The rest is for the heap to grow.
func buffersIn(spare int64) int { return int(max(0, spare/2/bufferBytes)) }
