package tabular

import (
	"fmt"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/kindred/kindred/internal/sys/memory"
)

// The limits on one file.
const (
	MaxColumns   = 20_000_000
	MaxRows      = math.MaxInt32 // also bounds the lines of a text file
	MaxLineBytes = 128 << 20

	// MaxWindowBytes bounds the earlier data that an xz or zstd stream may refer to. The highest presets need at most half of it.
	MaxWindowBytes = 256 << 20
)

// The errors for a file that is beyond them.
var (
	ErrWindow  = fmt.Errorf("its compression needs a dictionary above the limit of %d MiB, or above that of its first block; unpack it", MaxWindowBytes>>20)
	ErrColumns = fmt.Errorf("more columns than the limit of %d", MaxColumns)
	ErrRows    = fmt.Errorf("more rows than the limit of %d", MaxRows)
)

// heapUnderUlimit is three quarters of the room at the start. Go never unmaps the gaps between large
// arrays, and these limits count them.
var heapUnderUlimit = memory.Room() / 4 * 3

// MemoryLimit returns the bytes that Go may use: the memory of the machine or container, or what
// ulimit -v and -d leave, whichever is least.
var MemoryLimit = sync.OnceValue(func() int64 {
	bytes := heapUnderUlimit
	for _, provider := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if limit, err := provider(); err == nil && limit < uint64(bytes) {
			bytes = int64(limit)
		}
	}
	return bytes
})

// Budget is the memory and the threads that the files of one job may use together.
type Budget struct {
	limit   int64
	used    atomic.Int64
	Workers chan struct{}
}

// NewBudget returns a budget. Zero bytes means MemoryLimit, and zero threads means GOMAXPROCS.
func NewBudget(bytes int64, threads int) *Budget {
	if bytes <= 0 {
		bytes = MemoryLimit()
	}
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	return &Budget{limit: bytes, Workers: make(chan struct{}, threads)}
}

// Reserve claims memory for that many float64 values, before they are allocated.
func (b *Budget) Reserve(values int) error { return b.ReserveBytes(8 * int64(values)) }

// ReserveBytes is Reserve for bytes.
func (b *Budget) ReserveBytes(bytes int64) error {
	if used := b.used.Add(bytes); used > b.limit {
		return MemoryError("the data need at least", used, b.limit)
	}
	return nil
}

// CheckRoom refuses what could not fit in memory even alone. It is for what is held too briefly to be in a Budget.
func CheckRoom(needs string, bytes int64) error {
	if bytes > MemoryLimit() {
		return MemoryError(needs+" at least", bytes, MemoryLimit())
	}
	return nil
}

// MemoryError says that something needs more bytes than the limit.
func MemoryError(needs string, bytes, limit int64) error {
	const gigabyte = 1e9
	var cause string
	if limit == heapUnderUlimit {
		cause = ", which is what ulimit leaves for data"
	}
	return fmt.Errorf("%s %.3g GB of memory, and the limit here is %.3g GB%s", needs, float64(bytes)/gigabyte, float64(limit)/gigabyte, cause)
}

// Release gives back what Reserve claimed.
func (b *Budget) Release(values int) { b.ReleaseBytes(8 * int64(values)) }

// ReleaseBytes gives back what ReserveBytes claimed.
func (b *Budget) ReleaseBytes(bytes int64) { b.used.Add(-bytes) }
