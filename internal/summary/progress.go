package summary

import (
	"fmt"
	"io"
	"time"

	"github.com/kindred/kindred/core"
)

// Progress returns a callback for core.Options that writes a plain line at most
// once in each interval, and so nothing for a quick fit.
func Progress(w io.Writer, interval time.Duration) func(core.Progress) {
	last := time.Now()
	return func(p core.Progress) {
		if time.Since(last) >= interval {
			last = time.Now()
			_, _ = fmt.Fprintf(w, "%3.0f%% %s\n", 100*p.Fraction, p.Stage) // a fit outlives its audience
		}
	}
}
