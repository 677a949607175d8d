package memory

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestGarbagePercent(t *testing.T) {
	for live, want := range map[uint64]int{0: 100, 1e6: 100, 200e6: 50, 8e9: 5} {
		assert.Equal(t, want, garbagePercent(live), "%d bytes", live)
	}
}

func TestTheCollectorFollowsTheLiveHeapUnlessTheUserHasAPolicy(t *testing.T) {
	percent := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	defer debug.SetGCPercent(debug.SetGCPercent(300))
	for _, c := range []struct {
		gogc, limit string
		want        uint64
	}{{"300", "", 300}, {"", "1GiB", 300}, {"", "", 100}} {
		t.Setenv("GOGC", c.gogc)
		t.Setenv("GOMEMLIMIT", c.limit)
		LimitGarbage()
		assert.Equal(t, c.want, percent(), "%+v", c)
	}
	grown := make([]byte, 4*allowance)
	assert.Eventually(t, func() bool {
		runtime.GC()
		return percent() == 24
	}, time.Minute, time.Millisecond)
	runtime.KeepAlive(grown)
}

func TestTheCollectorIsGivenTheLimit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(5e9))
	t.Setenv("GOMEMLIMIT", "5GB")
	KeepWithin(1e9)
	assert.Equal(t, int64(5e9), debug.SetMemoryLimit(-1))
	t.Setenv("GOMEMLIMIT", "")
	KeepWithin(1e9)
	assert.Equal(t, int64(9e8), debug.SetMemoryLimit(-1))
}

func TestHugePagesStayWithinTheSlice(t *testing.T) {
	const page = hugePage
	for _, c := range []struct{ address, size, start, end uintptr }{
		{page, 2 * page, page, 3 * page},
		{page + 8, 3 * page, 2 * page, 4 * page},
		{page + 8, page, 2 * page, 2 * page},
	} {
		start, end := hugePagesIn(c.address, c.size)
		assert.Equal(t, [2]uintptr{c.start, c.end}, [2]uintptr{start, end})
	}
}
