// Package rlimit tells how much more memory the process may map under ulimit -v and ulimit -d.
// These count memory that is reserved and never used, of which Go and OpenBLAS have much.
package rlimit

import "math"

// None is the room of a process without such limits, or on a system other than Linux.
const None = math.MaxInt64
