package openblas

import "sync"

// holds counts the calls of Hold that have not been released.
var holds struct {
	sync.Mutex
	count  int
	before int // OpenBLAS's threads before the first of them
}

// Hold keeps OpenBLAS, which has one thread count for the whole process, to one thread until Release.
// Its own threads would compete with the callers' goroutines, and would make the order of summation
// depend on the number of cores. Do holds for one call. A fit holds throughout, so that the count
// is not changed thousands of times under the program's own calls.
func Hold() {
	holds.Lock()
	defer holds.Unlock()
	holds.count++
	if holds.count == 1 && !onOpenMP {
		holds.before = threads()
		if holds.before > 1 {
			setThreads(1)
		}
	}
}

// Release ends a Hold. The last one gives OpenBLAS its threads back, unless the program has
// set another count meanwhile.
func Release() {
	holds.Lock()
	defer holds.Unlock()
	holds.count--
	if holds.count == 0 && holds.before > 1 && threads() == 1 {
		setThreads(holds.before)
	}
}

// Own is for a program that makes no calls of its own. It holds for good, and ends OpenBLAS's
// threads, which even unused spin for their first tenth of a second.
func Own() {
	Hold()
	endThreads()
}
