//go:build cgo && !race

package startup

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var onHeap = make([]byte, 1<<20)

// This fails if a release of Go comes to map its heap in another way.
func TestTheHeapAsksForHugePages(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil {
		t.Skip("the kernel has none")
	}
	maps, err := os.ReadFile("/proc/self/smaps")
	require.NoError(t, err)
	address, within, flags := uintptr(unsafe.Pointer(&onHeap[0])), false, ""
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err == nil {
			within = from <= address && address < to
		} else if within && strings.HasPrefix(line, "VmFlags:") {
			flags = line
		}
	}
	assert.Contains(t, strings.Fields(flags), "hg")
}
