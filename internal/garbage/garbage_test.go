package garbage

import (
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestGarbagePercent(t *testing.T) {
	for live, want := range map[uint64]int{0: 100, 1e6: 100, 200e6: 50, 8e9: 5} {
		assert.Equal(t, want, garbagePercent(live), "%d bytes", live)
	}
}

func TestTheUsersGarbagePolicyStands(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(300))
	for _, c := range []struct {
		gogc, limit string
		kept        bool
	}{{"300", "", true}, {"", "1GiB", true}, {"", "", false}} {
		t.Setenv("GOGC", c.gogc)
		t.Setenv("GOMEMLIMIT", c.limit)
		Limit()
		assert.Equal(t, c.kept, debug.SetGCPercent(300) == 300, "%+v", c)
	}
}
