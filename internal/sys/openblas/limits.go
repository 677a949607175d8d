package openblas

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/internal/sys/memory"
)

// Takes reports whether OpenBLAS can be given the matrices. netlib rejects the strides of empty
// ones, and cuts sizes down to 32 bits without a check. It takes none if there is no room for a buffer.
func Takes(matrices ...blas64.General) bool {
	for _, a := range matrices {
		if a.Rows == 0 || a.Cols == 0 || max(a.Rows, a.Cols, a.Stride) > math.MaxInt32 {
			return false
		}
	}
	return cap(callers()) > 0
}

// mostCallers returns how many calls may be in progress at once, given the words in which the
// library describes its build.
//
// Each call takes a buffer from a table of max(50, 2·MAX_THREADS). Past its end OpenBLAS prints a
// warning, and later ends the process. Half of the table is left to the rest of the program.
// A serial build need not lock the table, and then gives two calls the same buffer.
func mostCallers(config string) int {
	if strings.Contains(config, "SINGLE_THREADED") && !strings.Contains(config, "USE_LOCKING") {
		return 1
	}
	const leastBuffers = 50
	var threads int
	if _, rest, found := strings.Cut(config, "MAX_THREADS="); found {
		_, _ = fmt.Sscan(rest, &threads) // without a number, the least table is assumed
	}
	return max(leastBuffers/2, threads)
}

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
