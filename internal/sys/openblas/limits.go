package openblas

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/blas/blas64"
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
